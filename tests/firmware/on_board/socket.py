"""UDP on loopback only, with the radio driver's habit of blocking for a second and then failing."""

import io
import select

import usocket
import world
from network import radio

AF_INET, SOCK_DGRAM = usocket.AF_INET, usocket.SOCK_DGRAM
_POLL = 3


def getaddrinfo(_host, port):
    return usocket.getaddrinfo("127.0.0.1", port)


class socket(io.IOBase):
    def __init__(self, family, kind):
        self._socket = usocket.socket(family, kind)
        self._poller = select.poll()
        self._poller.register(self._socket, select.POLLIN)
        self.bind, self.setblocking, self.close = self._socket.bind, self._socket.setblocking, self._socket.close

    def ioctl(self, request, _argument):
        return select.POLLIN * self._has_frame() if request == _POLL else -22

    def recvfrom(self, size):
        assert self._has_frame(), "on the board, an empty `recvfrom` allocates its whole buffer"
        return self._socket.recvfrom(size)

    def sendto(self, frame, address):
        if world.blocked_sends or radio.is_stalled:
            world.blocked_sends = max(0, world.blocked_sends - 1)
            world.advance(1_000_000)
            raise OSError(-1)
        world.sends += 1
        world.advance(world.script.get("send_us", 0))
        return self._socket.sendto(frame, address) if radio.carries else len(frame)

    def _has_frame(self):
        for _ in self._poller.ipoll(0):
            if radio.carries:
                return True
            self._socket.recv(2000)
        return False
