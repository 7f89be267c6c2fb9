"""The sign on the network. See docs/network.md. Each part is loaded only if it is enabled."""
