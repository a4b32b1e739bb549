"""Writes model.npz: a small residual network, five images, and the outputs that PyTorch gives for them."""
import numpy as np
import torch
from torch import nn
from torch.nn import functional as F

torch.manual_seed(1)
m = nn.ModuleDict(dict(
    stem=nn.Conv2d(2, 4, 3, padding=1), bn0=nn.BatchNorm2d(4),
    conv1=nn.Conv2d(4, 4, 3, padding=1, bias=False), bn1=nn.BatchNorm2d(4),
    bn2=nn.BatchNorm2d(4, eps=0.01),
    down=nn.Conv2d(4, 6, 1, stride=2, bias=False),
    conv2=nn.Conv2d(4, 6, 3, stride=2, padding=1), bn3=nn.BatchNorm2d(6),
    fc1=nn.Linear(6, 6), bn4=nn.BatchNorm1d(6), fc2=nn.Linear(6, 3)))
for module in m.values():
    if hasattr(module, "running_var"):
        for values in module.weight, module.bias, module.running_mean:
            nn.init.uniform_(values, -1, 1)
        nn.init.uniform_(module.running_var, 0.01, 0.5)
m.eval()

images = torch.randn(5, 2, 14, 11)
arrays = {name: value.numpy() for name, value in m.state_dict().items()}
m.double()  # the same numbers, without the rounding of float32 sums
stem = F.max_pool2d(m.bn0(m.stem(images.double())), 3, 2, 1)
block = F.relu(m.bn1(m.conv1(stem)) + stem)
normed = torch.tanh(m.bn2(block))
x = F.avg_pool2d(F.relu(m.bn3(m.conv2(normed)) + m.down(normed)), 3, 1, 1)
pooled = F.adaptive_avg_pool2d(x, 1).flatten(1)
outputs = m.fc2(torch.sigmoid(m.bn4(m.fc1(pooled)) + pooled))
np.savez_compressed("model.npz", images=images.numpy(), outputs=outputs.detach().numpy(), **arrays)
