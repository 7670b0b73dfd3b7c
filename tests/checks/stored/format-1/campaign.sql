PRAGMA application_id = 825177633;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE campaign (fingerprint TEXT, source TEXT, release TEXT);
INSERT INTO "campaign" VALUES('ba1f41d85f8edcadc105861ddf82866cd4c52c0017fa50c9ea602ae73b779d23','campaign.toml','0.1.0');
CREATE TABLE cells (key TEXT PRIMARY KEY, position INTEGER, kind TEXT, settings TEXT);
INSERT INTO "cells" VALUES('3af1338098bc26642cf34b2c582d0e9251c89b0e8b96b41d76731ae4619b2c54',0,'simulation','{
 "protocol": "random",
 "n0": 4,
 "epsilon": "1/20",
 "rounds": 80,
 "channel": "messages",
 "symbol_bits": 7,
 "adversary": "jam",
 "budget": "1/20",
 "variant": "paper",
 "seed": 0
}
');
INSERT INTO "cells" VALUES('35f897bd3eb54faf876c3095a076ff42334575151e493062b48ed4b9713b7162',1,'simulation','{
 "protocol": "random",
 "n0": 4,
 "epsilon": "1/20",
 "rounds": 80,
 "channel": "messages",
 "symbol_bits": 7,
 "adversary": "jam",
 "budget": "1/5",
 "variant": "paper",
 "seed": 0
}
');
INSERT INTO "cells" VALUES('e349e300bf2a0eaf1bc468589a0fae6155c59ab77ac13108563b379ca464026d',2,'hunt','{
 "claim": "lemma-6.12",
 "reading": "printed",
 "repairs": "none",
 "n0": 2,
 "epsilon": "1/200",
 "rounds": 4,
 "variant": "paper",
 "seed": 0
}
');
CREATE TABLE results (
        key TEXT PRIMARY KEY REFERENCES cells, verdict TEXT, scope TEXT, figures TEXT,
        witnesses TEXT, seconds REAL, timeout REAL);
INSERT INTO "results" VALUES('3af1338098bc26642cf34b2c582d0e9251c89b0e8b96b41d76731ae4619b2c54','right','one run','{
 "spent": "14294297/288288000",
 "alice_right": true,
 "bob_right": true,
 "alice_confidence": "9/20",
 "bob_confidence": "9/20",
 "rate": "1/76800",
 "scaling_epsilon": "1/4",
 "scaling_clause": 1,
 "scaling_good": false
}
','[]
',2.3257155179999244865e+00,600.0);
INSERT INTO "results" VALUES('35f897bd3eb54faf876c3095a076ff42334575151e493062b48ed4b9713b7162','wrong','one run','{
 "spent": "840841/7207200",
 "alice_right": false,
 "bob_right": false,
 "alice_confidence": "0",
 "bob_confidence": "0",
 "rate": "1/76800",
 "scaling_epsilon": "1/4",
 "scaling_clause": 1,
 "scaling_good": false
}
','[]
',2.47909147500013204989e+00,600.0);
INSERT INTO "results" VALUES('e349e300bf2a0eaf1bc468589a0fae6155c59ab77ac13108563b379ca464026d','refuted','n0 = 2, ε = 1/200, round 4','{
 "notes": "no earlier round breaks it, and the witness flips the fewest bits that reach this one"
}
','[
 {
  "format": 1,
  "kind": "run",
  "claim": "lemma-6.12",
  "reading": "printed",
  "repairs": [],
  "n0": 2,
  "epsilon": "1/200",
  "round": 4,
  "party": "alice",
  "drift": "0",
  "bound": "97/200",
  "flipped_bits": 131,
  "truth": "10",
  "constants": {
   "protocol": {
    "update_radius": "1/3",
    "update_slope": "3",
    "question_radius": "1/6",
    "adopt_base": "1/2",
    "adopt_slope": "3",
    "answer_slope": "6"
   },
   "ecc": {
    "same_token": "2/3",
    "other_token": "1/2"
   },
   "potential": {
    "question_value": "1/2"
   },
   "bound": {
    "gain": "1/2",
    "epsilon_cost": "3",
    "corruption_cost": "3"
   }
  },
  "alice": {
   "": 1
  },
  "bob": {
   "0": 0,
   "1": 0
  },
  "collision": null,
  "messages": [
   {
    "flips": "400000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000",
    "coin": "127/128"
   },
   {
    "flips": "1002000221010112032001322201301033100011010101011110121302310011301220000123010103000210102001000320000321032103003210310030104c4000cc004000cc000800004c48040808080c4c84808848000048400048004",
    "coin": "0"
   },
   {
    "flips": "400000000000",
    "coin": "127/128"
   },
   {
    "flips": "0"
   }
  ],
  "next_flips": [
   "0"
  ],
  "ecc": {
   "kind": "hadamard",
   "dimension": 8,
   "tokens": [
    [
     7,
     5
    ],
    [
     7,
     7
    ],
    [
     14,
     6
    ],
    [
     15,
     15
    ]
   ]
  }
 }
]
',2.61810135999985504895e+00,600.0);
COMMIT;
