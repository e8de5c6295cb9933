"""
Many sensors in one process that is not Node, spread evenly over the frame period. A frame's timestamp is the
system's monotonic clock just before it is sent, so the receiving process can tell its delay.

The first line of input is the plan from driver.js. Each later line asks what has been sent so far, and how far
the sending has fallen behind its schedule since the last one.
"""
import json
import os
import select
import socket
import struct
import sys
import time
import zlib

PATH = "pointcloud/v1"
SEED = zlib.crc32(PATH.encode())
NON_CONTENT, ACK, CONTENT, NOT_FOUND = 0x50, 0x60, 0x45, 0x84
OBSERVE, URI_PATH = 6, 11

plan = json.loads(sys.stdin.readline())
count, rate, hold = plan["count"], plan["rate"], plan["hold"]
scenes = [bytes.fromhex(scene) for scene in plan["scenes"]]
answers = {path: bytes.fromhex(payload) for path, payload in plan["answers"].items()}


class Sensor:
    def __init__(self, index):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.frames = index * 7
        self.observer = self.token = None

    def answer(self):
        """Only for the short options that the cases send."""
        request, sender = self.socket.recvfrom(2048)
        if request[0] & 0x30 or request[1] != 1:
            return
        at = 4 + (request[0] & 15)
        token, number, options = request[4:at], 0, {}
        while at < len(request) and request[at] != 0xFF:
            number, length = number + (request[at] >> 4), request[at] & 15
            options.setdefault(number, []).append(request[at + 1 : at + 1 + length])
            at += 1 + length
        path = b"/".join(options.get(URI_PATH, [])).decode()
        code, rest = (CONTENT, b"\xff" + answers[path]) if path in answers else (NOT_FOUND, b"")
        if path == PATH:
            registers = options.get(OBSERVE) == [b""]
            self.observer, self.token = sender if registers else None, token
            code, rest = CONTENT, b"\x60" if registers else b""
        self.socket.sendto(bytes([ACK | len(token), code]) + request[2:4] + token + rest, sender)

    def notify(self):
        """Returns the timestamp of a frame that changes the scene."""
        self.frames = frames = self.frames + 1
        if not self.observer:
            return None
        head = struct.pack(">BBH", NON_CONTENT | len(self.token), CONTENT, frames & 0xFFFF) + self.token
        observe = struct.pack(">IB", 0x63000000 | frames & 0xFFFFFF, 0xFF)
        timestamp = time.monotonic_ns() // 1000
        frame = struct.pack("<Q", timestamp) + scenes[frames // hold % len(scenes)]
        self.socket.sendto(head + observe + frame + struct.pack("<I", zlib.crc32(frame, SEED)), self.observer)
        return timestamp if frames % rate == 0 else None


def say(**facts):
    print(json.dumps(facts), flush=True)


# Before the sockets, since select takes no high descriptor.
poll = select.epoll()
sensors = [Sensor(index) for index in range(count)]
by_descriptor = {sensor.socket.fileno(): sensor for sensor in sensors}
for descriptor in [0, *by_descriptor]:
    poll.register(descriptor, select.EPOLLIN)
say(ports=[sensor.socket.getsockname()[1] for sensor in sensors])

sent, changes, behind, started = 0, [], 0, time.monotonic()
while True:
    # epoll counts in whole milliseconds, and select in microseconds.
    wait = started + (sent + 1) / (rate * count) - time.monotonic()
    for descriptor, _ in poll.poll(0) if select.select([poll], [], [], max(0, wait))[0] else []:
        if descriptor:
            by_descriptor[descriptor].answer()
        elif os.read(0, 1):
            say(sent=sent, changes=changes, behindMs=behind * 1000)
            behind = 0
        else:
            sys.exit()
    behind = max(behind, time.monotonic() - started - (sent + 1) / (rate * count))
    due = min(int((time.monotonic() - started) * rate * count), sent + count)
    for sent in range(sent + 1, due + 1):
        change = sensors[sent % count].notify()
        if change:
            changes.append(change)
