"""Compiled searches. They know arrays and prices, and nothing of methods."""

from engine.compiling import allow_in_kernels
from engine.network.arcs import boarding_arc, call_of, halt_arc, is_halt, is_section, section_arc

allow_in_kernels(boarding_arc, call_of, halt_arc, is_halt, is_section, section_arc)
