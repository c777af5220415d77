# SPDX-License-Identifier: GPL-2.0-only
"""
Unslotted CSMA/CA of IEEE 802.15.4-2006 for senders that always have a frame for one sink. It shares
no code with the module or with ns-3. All hear one another at one power, far over the noise.
"""

import heapq
import itertools
import math
import random

# In microseconds, at 16 for a symbol.
UNIT_BACKOFF, CCA, TURNAROUND, ACK, ACK_WAIT, LIFS = 320, 128, 192, 352, 864, 640


def one_sender(air_bytes, min_be):
    """Frames a second, from the mean length of a cycle."""
    backoff = UNIT_BACKOFF * (2 ** min_be - 1) / 2
    return 1e6 / (backoff + CCA + TURNAROUND + 32 * air_bytes + TURNAROUND + ACK + LIFS)


def bit_error_rate(sinr):
    """By annex E."""
    return sum((-1) ** k * math.comb(16, k) * math.exp(20 * sinr * (1 / k - 1))
               for k in range(2, 17)) / 30


class Channel:
    def __init__(self, rng):
        self.rng = rng
        self.signals = []
        self.sink_free = 0  # From when the sink can lock on a frame

    def add(self, start, length):
        self.signals = [signal for signal in self.signals if signal[1] > start - 5000]
        self.signals.append((start, start + length))

    def count(self, start, end):
        return sum(a < end and b > start for a, b in self.signals)

    def can_lock(self, start):
        return self.count(start, start + 1) <= 4  # The frame and three others are over -5 dB

    def survives(self, start, end):
        cuts = sorted({start, end, *(t for s in self.signals for t in s if start < t < end)})
        chance = 1.0
        for a, b in zip(cuts, cuts[1:]):
            if others := self.count(a, b) - 1:
                chance *= (1 - bit_error_rate(1 / others)) ** ((b - a) / 4)
        return self.rng.random() < chance


def _access(channel, now, min_be, max_be, max_backoffs):
    """Yields each time at which it acts next. Returns that, and whether the channel is clear."""
    for backoffs in range(max_backoffs + 1):
        now += UNIT_BACKOFF * channel.rng.randrange(2 ** min(min_be + backoffs, max_be)) + CCA
        yield now
        if not channel.count(now - CCA, now):
            return now, True
    return now, False


def _sender(channel, delivered, length, csma):
    now = channel.rng.randrange(5000)
    while True:
        packet = object()
        for _ in range(4):
            now, clear = yield from _access(channel, now, *csma)
            if not clear:
                break
            start, end = now + TURNAROUND, now + TURNAROUND + length
            yield start
            channel.add(start, length)
            locked = start >= channel.sink_free and channel.can_lock(start)
            if locked:
                channel.sink_free = end + 1
            yield end
            now = end + ACK_WAIT
            if locked and channel.survives(start, end):
                delivered.add(packet)
                start, end = end + TURNAROUND, end + TURNAROUND + ACK
                channel.sink_free = end + TURNAROUND
                yield start
                channel.add(start, ACK)
                yield end
                if channel.can_lock(start) and channel.survives(start, end):
                    now = end + LIFS
                    break


def many_senders(senders, air_bytes, csma, seconds=20):
    """Distinct frames a second that reach the sink. `csma` is MinBE, MaxBE and MaxCSMABackoffs."""
    channel, delivered, order = Channel(random.Random(1)), set(), itertools.count()
    due = [(0, next(order), _sender(channel, delivered, 32 * air_bytes, csma))
           for _ in range(senders)]
    while due[0][0] < 1e6 * seconds:
        sender = due[0][2]
        heapq.heapreplace(due, (next(sender), next(order), sender))
    return len(delivered) / seconds
