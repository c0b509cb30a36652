"""When the links wake the recorder."""

import socket
import threading
from contextlib import closing

import pytest

from shaftline.node.link.address import parse_address
from shaftline.node.link.transports import NodeLinks


@pytest.fixture
def link():
    """The links, a way to send them a frame, and their clock, which stands still."""
    with closing(socket.socket(socket.AF_INET, socket.SOCK_DGRAM)) as node:
        node.bind(("127.0.0.1", 0))
        with NodeLinks([parse_address(f"udp://127.0.0.1:{node.getsockname()[1]}")]) as links:
            clock_s = [100.0]
            links.now_s = lambda: clock_s[0]
            links.send(0, b"poll")
            laptop = node.recvfrom(100)[1]
            yield links, lambda frame: node.sendto(frame, laptop), clock_s


def carry(links, send, count):
    for _ in range(count):
        send(b"frame")
        assert [arrival.frame for arrival in links.wait(2.0)] == [b"frame"]


def test_frames_of_a_busy_link_come_together_with_their_own_times(link):
    links, send, clock_s = link
    carry(links, send, 28)

    def later():
        clock_s[0] = 100.5
        send(b"second")

    send(b"first")
    threading.Timer(0.5, later).start()
    assert [(arrival.frame, arrival.time_s) for arrival in links.wait(2.0)] == [(b"first", 100.0), (b"second", 100.5)]


def test_a_link_that_is_quiet_again_is_heard_at_once(link):
    links, send, clock_s = link
    carry(links, send, 28)
    clock_s[0] += 1.5
    send(b"alone")
    assert [arrival.frame for arrival in links.wait(3600.0)] == [b"alone"]
