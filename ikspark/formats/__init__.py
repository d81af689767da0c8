"""Reading and writing files: URDF, scenes, answers, imports and exports."""
