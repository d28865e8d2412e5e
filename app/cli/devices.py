"""`tonescope devices`: the sound inputs."""

from argparse import Namespace

from app.audio.devices import NO_INPUT, list_inputs


def run(_args: Namespace) -> int:
    devices = list_inputs()
    for device in devices:
        mark = "*" if device.is_default else " "
        channels = f"{device.channels} channel{'s' * (device.channels > 1)}"
        print(f"{mark} {device.name} [{device.host}]  {channels}, {device.rate_hz} Hz")
    if not devices:
        print(NO_INPUT)
    return 0
