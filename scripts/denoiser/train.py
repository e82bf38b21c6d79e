#!/usr/bin/python3
"""Trains assets/denoiser.onnx on simulated phantoms. It needs Debian's python3-torch and python3-onnx, and a build."""
import subprocess
import time
from pathlib import Path

import numpy as np
import onnx
import torch
from torch import nn
from torch.nn import functional as F

ROOT = Path(__file__).resolve().parents[2]
PAIRS = ROOT / "out/denoiser-pairs.f32"
EDGE, PATCH, BATCH = 128, 48, 12


def padded(image, by):
    return F.pad(image, (by,) * 4, mode="replicate")


class Blur(nn.Module):
    def __init__(self, sigma):
        super().__init__()
        self.reach = int(2.5 * sigma)
        taps = torch.exp(-0.5 * (torch.arange(-self.reach, self.reach + 1) / sigma) ** 2)
        self.register_buffer("taps", taps / taps.sum())

    def forward(self, image):
        along_x = F.conv2d(padded(image, self.reach), self.taps.view(1, 1, 1, -1))
        return F.conv2d(along_x, self.taps.view(1, 1, -1, 1))


def layers(*widths):
    return nn.Sequential(*(part for a, b in zip(widths, widths[1:]) for part in (nn.Conv2d(a, b, 3, padding=1), nn.ReLU())))


class Denoiser(nn.Module):
    """A small U-Net that predicts the noise. It sees only differences, in units of the local noise."""

    def __init__(self):
        super().__init__()
        self.register_buffer("laplacian", torch.tensor([[0.0, -1, 0], [-1, 4, -1], [0, -1, 0]]).view(1, 1, 3, 3) / 4)
        self.near, self.far = Blur(5), Blur(4)
        self.first = nn.Parameter(0.08 * torch.randn(16, 1, 5, 5))
        self.fine, self.middle, self.coarse = layers(16, 16), layers(32, 32), layers(48, 48, 48)
        self.down = nn.ModuleList([nn.Conv2d(16, 32, 2, 2), nn.Conv2d(32, 48, 2, 2)])
        self.up = nn.ModuleList([nn.ConvTranspose2d(32, 16, 2, 2), nn.ConvTranspose2d(48, 32, 2, 2)])
        self.middle_again, self.fine_again = layers(32, 32), layers(16, 16)
        self.last = nn.Conv2d(16, 1, 1)

    def forward(self, image, most_noise=1.0):
        # A geometric mean, which edges hardly raise. Dense fine detail does, so the caller's unit sets a limit.
        detail = F.conv2d(padded(image, 1), self.laplacian).abs()
        scale = self.near((detail + 0.003 * self.near(detail) + 1e-20).log()).exp().clamp(max=most_noise)
        differences = F.conv2d(padded(image, 2), self.first - self.first.mean((2, 3), keepdim=True)) / scale
        features = differences / (1 + differences.abs() / 4).sqrt()
        fine = self.fine(features.contiguous(memory_format=torch.channels_last) if self.training else features)
        middle = self.middle(self.down[0](fine))
        middle = self.middle_again(middle + self.up[1](self.coarse(self.down[1](middle))))
        noise = scale * self.last(self.fine_again(fine + self.up[0](middle)) + features)
        # Only fine grain is taken away, so the mean of a region stays where it was.
        return image - (noise - self.far(noise))


def random_patches(images, which):
    def one(image):
        y, x = np.random.randint(EDGE - PATCH + 1, size=2)
        patch = np.rot90(image[y:y + PATCH, x:x + PATCH], np.random.randint(4))
        return patch[::-1] if np.random.rand() < 0.5 else patch
    return np.stack([one(images[index, which]) for index in np.random.randint(len(images), size=BATCH)])[:, None]


def unit(patches):
    return patches / patches.std((2, 3), keepdims=True)


def each(low, high, share=1.0):
    """A log-uniform factor for each patch, or 0 for all but a share of them."""
    shape = (BATCH, 1, 1, 1)
    return np.exp(np.random.uniform(np.log(low), np.log(high), shape)) * (np.random.rand(*shape) < share)


def texture():
    """Tissue is not flat: a random field whose power falls with frequency."""
    frequency = np.hypot(np.fft.fftfreq(PATCH)[:, None], np.fft.rfftfreq(PATCH))
    spectrum = np.fft.rfft2(np.random.randn(BATCH, 1, PATCH, PATCH)) * (frequency + 0.03) ** -each(1.2, 2.2)
    return unit(np.fft.irfft2(spectrum * np.exp(-(frequency / 0.25) ** 2)))


def softened(patches):
    """No scanner is as sharp as a drawing."""
    share = each(0.03, 0.3, 0.7)
    for axis in (2, 3):
        wide = np.pad(patches, [(1, 1) if other == axis else (0, 0) for other in range(4)], "edge")
        patches = patches + share * np.diff(wide, 2, axis)
    return patches


def fine_detail():
    """Strong grain, as of spongy bone or foam, over a part of the patch."""
    frequency = np.hypot(np.fft.fftfreq(PATCH)[:, None], np.fft.rfftfreq(PATCH))
    band = np.exp(-((frequency - each(0.05, 0.3)) / 0.05) ** 2)
    grain = unit(np.fft.irfft2(np.fft.rfft2(np.random.randn(BATCH, 1, PATCH, PATCH)) * band))
    return softened(np.tanh(grain * each(0.3, 5)) * (texture() > np.random.randn(BATCH, 1, 1, 1)))


def batch(pairs, limited):
    """Clean and noisy patches in units of the noise, and the most that the model may take for noise."""
    clean = softened(random_patches(pairs, 0)) / each(0.004, 0.25) + texture() * each(0.2, 4, 0.3)
    noise = unit(unit(random_patches(pairs, 1)) + np.random.randn(*clean.shape) * each(0.2, 3, 0.15))
    most_noise = np.inf
    if limited:
        clean += fine_detail() * each(1.5, 60, 0.3)
        detail = np.diff(noise, 2, 2)[..., 1:-1] + np.diff(noise, 2, 3)[..., 1:-1, :]
        most_noise = torch.from_numpy(np.median(np.abs(detail) / 4, (2, 3), keepdims=True) * each(0.8, 1.6)).float()
    clean -= clean.mean((2, 3), keepdims=True)
    return torch.from_numpy(clean).float(), torch.from_numpy(clean + noise).float(), most_noise


def train(model, pairs, steps, rate, limited, seed):
    np.random.seed(seed)
    model.to(memory_format=torch.channels_last)
    optimiser = torch.optim.Adam(model.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, total_steps=steps, pct_start=0.05)
    recent = []
    for step in range(1, steps + 1):
        clean, noisy, most_noise = batch(pairs, limited)
        errors = (model(noisy, most_noise) - clean)[..., 3:-3, 3:-3].square().mean((1, 2, 3))
        optimiser.zero_grad()
        errors.sqrt().mean().backward()
        nn.utils.clip_grad_norm_(model.parameters(), 0.5)
        optimiser.step()
        schedule.step()
        recent.append(-10 * errors.detach().log10().mean().item())
        if step % (steps // 20) == 0:
            print(f"step {step}: {np.mean(recent):.2f} dB gained, {time.process_time():.0f} s", flush=True)
            recent = []
    model.to(memory_format=torch.contiguous_format)


def export(model, path):
    free = {2: "height", 3: "width"}
    torch.onnx.export(nn.Sequential(model).eval(), torch.randn(1, 1, 64, 64), str(path), opset_version=13, input_names=["image"],
                      output_names=["denoised"], dynamic_axes={"image": free, "denoised": free})
    stored = onnx.load(str(path))
    stored.doc_string = "Sinoptic's CT denoiser, trained on simulated phantoms. Its input is in units of the image's noise."
    stored.model_version = 1
    onnx.checker.check_model(stored)
    onnx.save(stored, str(path))


torch.set_num_threads(1)
torch.set_flush_denormal(True)
torch.manual_seed(1)
if not PAIRS.exists():
    subprocess.run(["node", "scripts/run-typescript.mjs", "scripts/denoiser/make-pairs.ts", PAIRS], cwd=ROOT, check=True)
phantoms = np.fromfile(PAIRS, np.float32).reshape(-1, 2, EDGE, EDGE)
denoiser = Denoiser()
# First to tell noise from edges, and then to leave alone what is too strong to be noise.
train(denoiser, phantoms, 8500, 3e-3, limited=False, seed=1)
train(denoiser, phantoms, 2800, 1.5e-3, limited=True, seed=2)
export(denoiser, ROOT / "assets/denoiser.onnx")
