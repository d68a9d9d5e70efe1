# Four-bars and six-bars with up to two sliders, for cylinders and linear drives.
format: 1
name: TwoSliders
description: Rigid mechanisms of 4 and 6 links with at most two prismatic joints.
maxLinks: 6
jointTypes: [REVOLUTE, PRISMATIC]
maxPrismatic: 2
rules: [R1, R2]
