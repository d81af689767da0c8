"""Sizes past which input is refused. All are far above real use."""

FILE_BYTES = 20_000_000
MESH_BYTES = 300_000_000
RUN_BYTES = 500_000_000  # also an answer, whose certificate or motion may be long
TABLE_BYTES = 500_000_000
PACK_BYTES = 1_000_000_000  # once unpacked
PACK_FILES = 10_000
TRIANGLES = 3_000_000
CASES = 20_000
NESTING = 100
LINKS = 2_000
OBSTACLES = 5_000
SPHERES = 2_000
WAYPOINTS = 10_000
METRES = 1e6
XACRO_SECONDS = 20
