"""Asking the processor for memory ahead of its use. On a large network, a scan mostly waits for memory."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic
def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        place = builder.gep(data, [context.cast(builder, arguments[1], signature.args[1], types.intp)])
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        call = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        reading, keep, is_data = map(cgutils.int32_t, (0, 2, 1))
        builder.call(call, [builder.bitcast(place, cgutils.voidptr_t), reading, keep, is_data])

    return types.void(array, index), emit


prefetch: Any = _prefetch  # (array, index), in kernels only. An index out of range does no harm.
