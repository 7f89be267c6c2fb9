# What each kind of bus must do, on every port. For the type checker and the reader alone.
