"""Times LEAP's matched pair: leap.py LIBRARY JSON, in a folder that holds volume.f32. See leap.ts."""
import json
import sys
import time
from ctypes import CDLL, c_bool, c_float
from pathlib import Path

leap, work = CDLL(sys.argv[1]), json.loads(sys.argv[2])
edge, slices, views = work["edge"], work["slices"], work["views"]


def call(name, *arguments):
    function = getattr(leap, name)
    function.restype = c_bool
    if not function(*[c_float(value) if isinstance(value, float) else value for value in arguments]):
        sys.exit(f"LEAP refused {name}")


def seconds(name, *arrays):
    start = time.perf_counter()
    call(name, *arrays)
    return time.perf_counter() - start


angles = (c_float * views)(*[360 * view / views for view in range(views)])
width, height, to_axis, to_detector = map(float, [*work["pixelSize"], work["sourceToAxis"], work["sourceToDetector"]])
if work["type"] == "fan":
    height *= to_axis / to_detector  # Its fans take the rows' spacing at the axis.
scanner = [views, slices, edge, height, width, (slices - 1) / 2, (edge - 1) / 2, angles, to_axis, to_detector, 0.0]
call(f"set_{work['type']}beam", *scanner, *([0.0, 0.0] if work["type"] == "cone" else []))
call("set_volume", edge, edge, slices, 1.0, 1.0, 0.0, 0.0, 0.0)
# z fastest is what its CPU kernels work on, so that it need not reorder the volume.
call("set_volumeDimensionOrder", 0)

Volume = c_float * (edge * edge * slices)
volume, behind = Volume.from_buffer_copy(Path("volume.f32").read_bytes()), Volume()
ahead = (c_float * (views * slices * edge))()
forward = min(seconds("project_cpu", ahead, volume) for _ in range(work["runs"]))
Path("ahead.f32").write_bytes(ahead)
back = min(seconds("backproject_cpu", ahead, behind) for _ in range(work["runs"]))
Path("behind.f32").write_bytes(behind)
Path("seconds.json").write_text(json.dumps({"forward": forward, "back": back}))
