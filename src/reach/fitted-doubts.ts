/** Written by `npm run reach -- fit`. Beside each kind of step: how many were taken in real runs of the open seeds. */
export const FITTED: ReadonlyMap<string, number> = new Map([
  ['annotated', 7], // 2 of 37
  ['annotated library', 9], // 1 of 36
  ['branch', 2], // 46875 of 77432
  ['branch against', 8], // 989 of 8164
  ['branch case', 4], // 725 of 1947
  ['branch case 2', 2], // 109 of 199
  ['branch case 8 element', 2], // 18 of 39
  ['branch contested equal', 1], // 439 of 635
  ['branch contested false', 1], // 2953 of 4190
  ['branch contested notNull', 1], // 885 of 1281
  ['branch contested order', 1], // 650 of 905
  ['branch contested other', 1], // 368 of 473
  ['branch contested unequal', 1], // 454 of 538
  ['branch contested unset lazy', 1], // 276 of 383
  ['branch false', 1], // 3171 of 4694
  ['branch false computed', 2], // 794 of 1271
  ['branch false element', 3], // 155 of 347
  ['branch false typeTest', 2], // 680 of 1068
  ['branch known', 0], // 12266 of 13992
  ['branch known equal', 1], // 303 of 396
  ['branch known false', 1], // 3024 of 3489
  ['branch known null', 1], // 2014 of 2338
  ['branch known true', 1], // 1501 of 1871
  ['branch loop', 1], // 3196 of 4055
  ['branch notNull', 1], // 2844 of 4464
  ['branch notNull entry', 2], // 315 of 631
  ['branch notNull setting', 3], // 60 of 191
  ['branch notNull unseen', 2], // 202 of 362
  ['branch null computed', 3], // 373 of 817
  ['branch null element', 3], // 137 of 318
  ['branch null entry', 1], // 670 of 973
  ['branch null given', 5], // 34 of 125
  ['branch null many', 4], // 21 of 62
  ['branch order element', 4], // 8 of 22
  ['branch order entry', 5], // 8 of 27
  ['branch order setting', 5], // 8 of 26
  ['branch other', 1], // 1365 of 1762
  ['branch throws', 15], // 12 of 2573
  ['branch true element', 1], // 266 of 315
  ['branch true logLevel', 15], // 0 of 64
  ['branch true match', 3], // 455 of 1069
  ['branch unequal', 1], // 2464 of 3349
  ['call', 1], // 19350 of 24658
  ['call guessed', 2], // 3386 of 6354
  ['call guessed 1', 0], // 2193 of 2419
  ['call guessed 1 given', 1], // 338 of 406
  ['call guessed 4', 3], // 241 of 569
  ['call guessed 8', 4], // 170 of 556
  ['call guessed 8 entry', 9], // 4 of 39
  ['call guessed 8 many', 11], // 1 of 23
  ['call guessed 8 unseen', 8], // 6 of 53
  ['call guessed many', 6], // 339 of 1961
  ['call guessed many element', 3], // 224 of 520
  ['call guessed many entry', 9], // 4 of 66
  ['call guessed many many', 15], // 5 of 900
  ['call known 1', 0], // 14105 of 14679
  ['call known 2', 2], // 945 of 1586
  ['call known 4', 2], // 474 of 932
  ['call known 8', 3], // 258 of 532
  ['call known many', 5], // 100 of 480
  ['callback', 8], // 1334 of 13147
  ['callback framework', 0], // 97 of 107
  ['callback jdk', 10], // 443 of 8790
  ['callback jdk 1', 6], // 117 of 627
  ['callback jdk 1 handed', 5], // 84 of 321
  ['callback jdk 2', 9], // 39 of 512
  ['callback jdk 2 handed', 8], // 34 of 333
  ['callback jdk 4 handed', 6], // 11 of 64
  ['callback jdk 8', 9], // 43 of 418
  ['callback jdk 8 handed', 7], // 17 of 122
  ['callback jdk many', 15], // 75 of 4911
  ['callback jdk many handed', 14], // 41 of 2198
  ['callback jdk optional', 9], // 155 of 2119
  ['callback lambda', 2], // 416 of 758
  ['callback object', 9], // 280 of 3335
  ['callback object handed', 15], // 1 of 55
  ['callback task', 1], // 98 of 157
  ['handler', 15], // 84 of 5532
  ['lambda', 4], // 430 of 1379
  ['mention', 7], // 76 of 539
  ['mention literal', 8], // 41 of 405
  ['mention literal passed other', 5], // 29 of 146
  ['mention literal passed plain', 11], // 10 of 242
  ['mention lookedUp', 2], // 15 of 31
  ['mention name', 11], // 3 of 52
  ['mention resource', 5], // 4 of 31
  ['provider', 0], // 19 of 20
]);
