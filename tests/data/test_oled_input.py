import numpy as np
import pytest
from PIL import Image

import optgap


def levels(tmp_path, picture, name="picture.png", saving=None, **options):
    picture.save(tmp_path / name, **saving or {})
    return optgap.load("oled", tmp_path / name, **options).image.tolist()


@pytest.mark.parametrize(
    ("mode", "colour", "name", "expected"),
    [
        ("L", 7, "a.pgm", [7]),
        ("1", 1, "a.pbm", [255]),
        ("I;16", 60_000, "a.png", [60_000]),
        ("RGB", (1, 2, 3), "a.bmp", [1, 2, 3]),
        ("RGBA", (200, 100, 0, 51), "a.png", [40, 20, 0]),
        ("LA", (200, 0), "a.png", [0]),
        ("P", (9, 8, 7), "a.png", [9, 8, 7]),
        ("P", (9, 9, 9), "a.png", [9]),
    ],
)
def test_how_each_mode_maps_to_levels(tmp_path, mode, colour, name, expected):
    assert levels(tmp_path, Image.new(mode, (1, 1), colour), name) == [expected]


def test_exif_rotation_comes_before_resizing(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6  # turn clockwise
    picture = Image.fromarray(np.array([[10, 20, 30, 40], [0, 0, 0, 0]], np.uint8))
    assert levels(tmp_path, picture, saving={"exif": exif}) == [[0, 10], [0, 20], [0, 30], [0, 40]]
    assert levels(tmp_path, picture, saving={"exif": exif}, resize="2x2") == [[0, 15], [0, 35]]


def test_a_large_picture_is_refused_from_its_header(cli, write, tmp_path):
    Image.new("1", (4000, 3000)).save(tmp_path / "large.png")
    ending = cli("solve", "oled", write("cut.png", (tmp_path / "large.png").read_bytes()[:100]))
    assert ending.status == 2 and "--resize" in ending.err
    assert cli("solve", "oled", "large.png", "--resize", "8x6", "--json").json["objective"] == 0


@pytest.mark.parametrize("text", ["1,2\n3,4\n", "1 2\n3 4\n", "Frame 1\n1,2\n3,4\n", "1;2\r\n3;4,0"])
def test_matrices_of_text(write, text):
    assert optgap.load("oled", write("levels.txt", text)).image.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", "1,2\n3,-4\n", "row 2, column 2: must not be negative"),
        ("a.json", {"image": [[1, 2.5]]}, "image: row 1, column 2: a whole number is needed"),
        ("a.png", "1,2\n3,4\n", "this is not a picture"),
        ("a.pgm", b"P5 9 9 255 abc", "cannot decode the picture"),
    ],
)
def test_bad_images(write, name, content, message):
    with pytest.raises(optgap.InputError, match=message):
        optgap.load("oled", write(name, content))


def test_arrays_and_an_option_that_does_not_apply():
    assert optgap.load("oled", np.ones((2, 4, 3), np.uint8)).image.shape == (2, 12)
    with pytest.raises(optgap.InputError, match="--resize does not apply"):
        optgap.load("oled", np.eye(2, dtype=bool), resize="1x1")
