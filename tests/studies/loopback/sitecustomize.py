"""On the PYTHONPATH of every process of the cluster tests: stops any use of an address beyond loopback."""

import os
import sys


def refuse_other_hosts(event, arguments):
    if event in ("socket.bind", "socket.connect", "socket.sendto"):
        address = arguments[1]
        if isinstance(address, tuple) and address[0] != "127.0.0.1":
            with open(os.environ["REFUSED_ADDRESSES"], "a") as log:
                print(event, address, file=log)
            raise RuntimeError(f"{event} to {address} is beyond loopback")


sys.addaudithook(refuse_other_hosts)
