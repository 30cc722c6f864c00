"""Pages as a reader gets them: their words, and their print."""

import html
import os
import re
import shutil
import subprocess

import pytest

needs_printer = pytest.mark.skipif(
    not (shutil.which("chromium") and shutil.which("pdftotext")),
    reason="Chromium or poppler is not installed",
)


def words(page, folded=True):
    """With or without what is folded away."""
    text = page.read_text(encoding="utf-8")
    if not folded:
        text = re.sub(r'<details class="fold">.*?</details>', " ", text, flags=re.S)
    text = re.sub(r"<style>.*?</style>|<[^>]+>", " ", text, flags=re.S)
    return " ".join(html.unescape(text).split())


def first_screen(page):
    """The words down to the first figure's caption."""
    text = page.read_text(encoding="utf-8").partition("</figure>")[0].partition("<body>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", text)).split())


def printed(page, folder):
    """The text of each sheet, which must be A4 and hold every word within its margins."""
    pdf = folder / f"{page.stem}.pdf"
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    flags += ["--no-pdf-header-footer", f"--user-data-dir={folder / 'browser'}"]
    command = ["chromium", *flags, f"--print-to-pdf={pdf}", page.as_uri()]
    subprocess.run(command, capture_output=True, timeout=120)
    boxes = subprocess.check_output(["pdftotext", "-bbox", pdf, "-"], encoding="utf-8")
    sizes = re.findall(r'<page width="(\d+)\S*" height="(\d+)', boxes)
    assert sizes and set(sizes) <= {("594", "841"), ("595", "841"), ("595", "842")}
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', boxes))) < 565
    sheets = subprocess.check_output(["pdftotext", pdf, "-"], encoding="utf-8").split("\f")[:-1]
    return [" ".join(sheet.split()) for sheet in sheets]
