"""Plays sign.json on CircuitPython. Replace this file with your own program if you like."""

import sign

sign.run()
