# As callers see them. Viper's own compiler checks the types within.
from array import array

def shift(
    sample: bytearray, dclk_out: int, spread: array[int], job: array[int], size: int
) -> None: ...
def modify(register: int, cleared: int, raised: int) -> None: ...
