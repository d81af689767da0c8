"""MJCF to Robot. MuJoCo compiles the file, and the robot is built from the compiled model."""
