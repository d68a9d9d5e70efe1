"""Writes linkages as PMKS+ packs them."""

import base64
import json
import string

DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "_-"
FLAGS = {"slides": 1, "input": 2, "grounded": 4, "welded": 8}


def _digits(number, base):
    return (_digits(number // base, base) if number >= base else "") + DIGITS[number % base]


def _thousandths(value):
    return "0" * (value < 0) + _digits(round(abs(value) * 1000), 64)


def _joint(name, at, flags, angle=0, *slot):
    numbers = map(_thousandths, (at.real, at.imag, angle))
    return ",".join([DIGITS[sum(FLAGS[flag] for flag in flags.split())] + name, name, *numbers, *slot])


def packed_for_pmks_plus(joints, links, gears=None):
    """A joint is its place, its flags, and any angle and slot. A link is named by its joints' letters."""
    records = ["2v", "Fe,1E8", "A,0", "1011", *(_joint(name, *joint) for name, joint in joints.items()), ""]
    records += [*(f"YR{link},{link},0,0,0,0,303e9f,{','.join(link)},," for link in links), "", "", "N_"]
    if gears:
        first, second = gears
        document = {
            "gears": [
                {"id": k, "hostLinkId": k, "centerJointId": k[0], "teeth": n} for k, n in gears.items()
            ],
            "meshes": [{"id": "m", "gearAId": first, "gearBId": second, "kind": "external"}],
            "points": [],
        }
        records.append("G1~" + base64.urlsafe_b64encode(json.dumps(document).encode()).decode().rstrip("="))
    text = ".".join(records)
    text += DIGITS[len(text) % 62]
    hashed = 0x811C9DC5
    for byte in text.encode():
        hashed = (hashed ^ byte) * 0x01000193 & 0xFFFFFFFF
    return f"{text}*{_digits(hashed, 62):0>6}"
