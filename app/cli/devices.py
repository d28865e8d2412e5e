"""`tonescope devices`: the sound inputs."""

from argparse import Namespace

from app.audio.inputs.devices import NO_INPUT, OWN_SOUND, has_microphone, list_inputs


def run(_args: Namespace) -> int:
    devices = list_inputs()
    for device in devices:
        mark = "*" if device.is_default else " "
        channels = f"{device.channels} channel{'s' * (device.channels > 1)}"
        kind = f" ({OWN_SOUND})" * device.is_monitor
        print(f"{mark} {device.name} [{device.host}]  {channels}, {device.rate_hz} Hz{kind}")
    if not has_microphone(devices):
        print(NO_INPUT)
    return 0
