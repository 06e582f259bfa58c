"""Writing an ONNX graph node by node, with int8 weights."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper
from torch import Tensor, nn

FUSED = "com.microsoft"  # onnxruntime's own operators
LARGEST_WEIGHT = 63  # 7 bits, since sums of 8-bit products overflow on processors without VNNI
INTEGERS, FLOATS = TensorProto.INT64, TensorProto.FLOAT


def array(tensor: Tensor) -> np.ndarray:
    return tensor.detach().float().numpy()


def quantised(weights: Tensor, largest: int) -> tuple[np.ndarray, np.ndarray]:
    """int8 values, and the scale of each row."""
    values = array(weights)
    scales = np.maximum(np.abs(values).max(1), 1e-8) / largest
    return np.round(values / scales[:, None]).astype(np.int8), scales.astype(np.float32)


class Graph:
    """Calling it adds a node and gives its output's name. Other inputs are constants."""

    def __init__(self) -> None:
        self._nodes: list[onnx.NodeProto] = []
        self._constants: list[TensorProto] = []

    def __call__(self, op: str, *inputs: Any, name: str = "", **attributes: Any) -> str:
        name = name or f"n{len(self._nodes)}"
        names = [x if isinstance(x, str) else self._constant(x) for x in inputs]
        self._nodes.append(helper.make_node(op, names, [name], **attributes))
        return name

    def _constant(self, value: Any) -> str:
        values = array(value) if isinstance(value, Tensor) else np.asarray(value)
        self._constants.append(numpy_helper.from_array(values, f"c{len(self._constants)}"))
        return str(self._constants[-1].name)

    def static(self, x: str, reach: tuple[float, float], *layers: nn.Linear) -> list[str]:
        """These layers in int8, with `x` clipped to a fixed range: each row is on its own."""
        low, high = reach
        step = np.float32((high - low) / 255)
        zero = np.uint8(round(-low / step))
        x = self("QuantizeLinear", x, step, zero)
        outputs = []
        for layer in layers:
            values, scales = quantised(layer.weight, LARGEST_WEIGHT)
            inputs = x, values.T, step, scales, zero, "", layer.bias
            outputs.append(self("MatMulIntegerToFloat", *inputs, domain=FUSED))
        return outputs

    def dynamic(self, x: str, weight: Tensor, bias: Tensor, name: str = "") -> str:
        """A layer in int8, with a range taken from all of `x`."""
        values, scales = quantised(weight, LARGEST_WEIGHT)
        return self("DynamicQuantizeMatMul", x, values.T, scales, "", bias, name=name, domain=FUSED)

    def exact(self, x: str, weight: Tensor, bias: Tensor, name: str = "") -> str:
        return self("Gemm", x, weight.T, bias, name=name)

    def norm(self, x: str, skip: str, layer: nn.LayerNorm) -> str:
        total = self("Add", x, skip)  # with the next, several times as fast as the fused operator
        return self("LayerNormalization", total, layer.weight, layer.bias, epsilon=layer.eps)

    def cut(self, x: str, axis: int, start: int, end: int = 1 << 30) -> str:
        return self("Slice", x, [start], [end], [axis])

    def save(self, inputs: Mapping[str, int], outputs: Sequence[str], path: Path) -> None:
        """`inputs` gives each one's type."""
        graph = helper.make_graph(
            self._nodes,
            path.stem,
            [helper.make_tensor_value_info(name, kind, None) for name, kind in inputs.items()],
            [helper.make_tensor_value_info(name, FLOATS, None) for name in outputs],
            self._constants,
        )
        operators = [helper.make_opsetid("", 17), helper.make_opsetid(FUSED, 1)]
        onnx.save(helper.make_model(graph, opset_imports=operators, ir_version=8), path)
