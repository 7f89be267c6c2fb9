"""First light: a dim test card. Replace this file with your own program; deploy will keep it."""

import mbiled
from mbiled.compat import sleep_ms

display = mbiled.open()
width, height = display.width, display.height

# The border shows the map to be whole, the ramps the depth, and the letters the colour order.
display.rect(0, 0, width, height, 0x606060)
display.text("mbiled", (width - 34) // 2, max(2, height // 4 - 4), 0xA06800)
band = max(1, (height // 2 - 2) // 3)
for index, letter in enumerate("RGB"):
    shift, y = 16 - 8 * index, height // 2 + index * band
    for x in range(10, width - 2):
        display.vline(x, y, band - 1 or 1, 0xA0 * (x - 9) // (width - 12) << shift)
    if band >= 9:
        display.text(letter, 3, y + (band - 10) // 2, 0xA0 << shift)

# Showing again lets a panel that is powered later pick up the picture.
while True:
    display.show()
    sleep_ms(1000)
