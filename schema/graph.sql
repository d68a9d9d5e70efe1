-- One atlas of an embedded store, in a file named after it: RigidOneDofR.sqlite.
PRAGMA application_id = 1296135276;
PRAGMA user_version = 1;  -- the format: 2 if the atlas has shared pins

CREATE TABLE atlas (
    summary TEXT NOT NULL  -- JSON: its definition, sizes and names
);

CREATE TABLE chain (
    id INTEGER PRIMARY KEY,
    degree_code TEXT NOT NULL UNIQUE,
    assortment TEXT NOT NULL,  -- the numbers of binary, ternary and larger links: '4 2'
    loop_sizes TEXT NOT NULL,
    planar INTEGER NOT NULL
);

-- Each joint of a chain, once in each direction. A shared pin has rows for every two of its links.
CREATE TABLE joint (
    chain INTEGER NOT NULL REFERENCES chain,
    link INTEGER NOT NULL,
    other INTEGER NOT NULL,
    number INTEGER NOT NULL,
    PRIMARY KEY (chain, link, other)
) WITHOUT ROWID;

-- The mechanisms of one chain that have the same link types and the same symmetries.
CREATE TABLE family (
    id INTEGER PRIMARY KEY,
    chain INTEGER NOT NULL REFERENCES chain,
    symmetries INTEGER NOT NULL,
    first INTEGER NOT NULL,  -- the positions of its first and last mechanisms
    last INTEGER NOT NULL,
    size INTEGER NOT NULL
);
CREATE INDEX family_by_first ON family (first);

CREATE TABLE link (
    family INTEGER NOT NULL REFERENCES family,
    number INTEGER NOT NULL,  -- in the chain's order
    type INTEGER NOT NULL,  -- 0 ground, 1 rigid, 2 flexible
    degree INTEGER NOT NULL,
    distance INTEGER NOT NULL,  -- the fewest joints to the ground
    sub_chains INTEGER NOT NULL,  -- a bit for each largest one-DOF sub-chain that holds it and the ground
    PRIMARY KEY (family, number)
) WITHOUT ROWID;

-- Each symmetry of a family but the identity.
CREATE TABLE symmetry (
    family INTEGER NOT NULL REFERENCES family,
    images INTEGER NOT NULL,  -- in base 16: digit i, from the right, is where link i goes
    PRIMARY KEY (family, images)
) WITHOUT ROWID;

CREATE TABLE mechanism (
    position INTEGER PRIMARY KEY,  -- in the atlas's list, from 0
    rank INTEGER NOT NULL,  -- 100 a link, and 1 a prismatic, flexible or clamped part
    key TEXT NOT NULL UNIQUE,
    family INTEGER NOT NULL REFERENCES family,
    joints INTEGER NOT NULL,  -- in base 4: digit i, from the right, is joint i's digit in a key, less one
    pins INTEGER NOT NULL,
    clamps INTEGER NOT NULL,
    name TEXT
);
