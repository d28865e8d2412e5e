"""One step of learning: Adam, taken in the eigenvectors of each matrix's gradients (SOAP).

The features' channels and taps are strongly correlated, which plain Adam is slow to undo.
"""

import torch

from training.model import Parameters, Tensor

MOMENTUM, SQUARES = 0.92, 0.99  # how much of their running averages is kept at each step
REFRESH = 20  # steps between new eigenvectors
DECAY = 0.02  # of the weights, for each unit of the learning rate
LARGEST_NORM = 1.5  # a longer gradient comes from a freak batch, and is shortened

State = dict[str, dict[str, Tensor]]


def _eigenvectors(covariance: Tensor) -> Tensor:
    scaled = covariance.double() / (covariance.trace() + 1e-30)
    return torch.linalg.eigh(scaled + 1e-9 * torch.eye(len(scaled))).eigenvectors.float()


def _direction(slope: Tensor, state: dict[str, Tensor], step: int, *, rotate: bool) -> Tensor:
    if not state:
        state.update(mean=torch.zeros_like(slope), square=torch.zeros_like(slope))
    mean = state["mean"].lerp_(slope, 1 - MOMENTUM)
    if rotate:
        for side, rows in (("left", slope), ("right", slope.T)):
            product = rows @ rows.T
            covariance = state.get(f"{side} covariance", product).lerp(product, 1 - SQUARES)
            state[f"{side} covariance"] = covariance
            if step % REFRESH == 0:
                axes = _eigenvectors(covariance)
                overlap = (
                    axes.T @ state.get(side, axes)
                ) ** 2  # carries the squares to the new axes
                square = state["square"]
                state["square"] = overlap @ square if side == "left" else square @ overlap.T
                state[side] = axes
        slope, mean = (state["left"].T @ matrix @ state["right"] for matrix in (slope, mean))
    square = state["square"].lerp_(slope**2, 1 - SQUARES) / (1 - SQUARES ** (step + 1))
    direction = mean / (square.sqrt() + 1e-8)
    return state["left"] @ direction @ state["right"].T if rotate else direction


def learn(weights: Parameters, loss: Tensor, state: State, step: int, rate: float) -> None:
    """Move the weights that `loss` depends on."""
    loss.backward()
    used = {name: values for name, values in weights.items() if values.grad is not None}
    torch.nn.utils.clip_grad_norm_(used.values(), LARGEST_NORM, error_if_nonfinite=True)
    with torch.no_grad():
        for name, values in used.items():
            rotate = values.ndim == 2 and not name.endswith("intervals")
            direction = _direction(values.grad, state.setdefault(name, {}), step, rotate=rotate)
            values -= rate * (direction + DECAY * values)
            values.grad = None
