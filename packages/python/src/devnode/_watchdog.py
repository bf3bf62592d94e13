"""A script that ends a node whose owner has died without stopping it.

The owner holds the other end of this script's standard input, and writes a byte once the node has ended. If the input
closes with no byte, the system has closed it: the owner has exited, crashed or been killed.

Usage: _watchdog.py PID
"""

import os
import signal
import sys

if __name__ == "__main__" and not sys.stdin.buffer.read(1):
    os.kill(int(sys.argv[1]), signal.SIGTERM)
