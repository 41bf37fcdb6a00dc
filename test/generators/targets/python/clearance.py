"""Reads q, and prints what the package `arm` gives for it. With --emulated, through the CUDA half."""

import json
import sys

import numpy as np
import torch

import arm

q = np.array(json.load(sys.stdin))
rows = [arm.obstacles.sphere([50, 0, k], 1) for k in range(300)]
rows.append(arm.obstacles.cylinder([0, 0, 2], 1, 0.5, [1, 0, 0, 1]))
found = {}

if "--emulated" in sys.argv:
    from emulated import given, taken

    found["default"] = [taken(part) for part in arm.clearance_grad(given(q))]
    found["given"] = [taken(part) for part in arm.clearance(given(q), scene=given(np.array(rows)))]
else:
    found["default"] = arm.clearance_grad(q)
    found["given"] = arm.clearance(q, scene=rows)
    assert all(np.array_equal(a, b) for a, b in zip(arm.clearance(q, scene=arm.scene), found["default"]))
    assert [part.shape for part in arm.clearance(q[0])] == [(), ()]
    assert [part.shape for part in arm.clearance(q[:6].reshape(2, 3, -1).astype(np.float32), scene=rows)] == [(2, 3)] * 2
    assert np.array_equal(arm.clearance(q[::2, ::-1].copy()[:, ::-1], scene=rows)[0], found["given"][0][::2])
    assert (arm.clearance(q, scene=[])[0] == 1e9).all()

    def distances(x, parameters):
        return arm.clearance(x, scene=torch.tensor(rows[-2:]), parameters=parameters)

    for x in (q[:3], q[0]):
        assert torch.autograd.gradcheck(distances, [torch.tensor(v, requires_grad=True) for v in (x, arm.parameters)])
    for scene, words in [
        (rows[0], r"shape (obstacles, 11)"),
        (torch.tensor(rows, requires_grad=True), "no gradient by the scene"),
    ]:
        try:
            arm.clearance(torch.tensor(q), scene=scene)
        except ValueError as error:
            assert words in str(error), error
        else:
            raise AssertionError(words)

print(json.dumps({name: [part.tolist() for part in parts] for name, parts in found.items()}))
