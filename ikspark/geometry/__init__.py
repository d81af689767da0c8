"""Cuboids, polyhedra, distances, free regions, meshes and sphere models."""
