"""Whether a kernel is being compiled, for those who must not import numba to ask."""

compilations_under_way: list[object] = []


def is_compiling() -> bool:
    return bool(compilations_under_way)
