"""The parts of scripts/benchmark_decoding.py."""
