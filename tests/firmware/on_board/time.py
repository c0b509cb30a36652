"""The board's clock. Both tick counters wrap at 2**30, three seconds after the start."""

import world

sleep_ms = world.sleep
sleep_us = world.advance


def ticks_us():
    return (world.now_us + world.owed_us - 3_000_000) % (1 << 30)


def ticks_ms():
    return ((world.now_us + world.owed_us) // 1000 - 3000) % (1 << 30)
