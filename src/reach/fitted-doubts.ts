/** Written by `npm run reach -- fit`. Beside each kind of step: how many were taken in real runs of the open seeds. */
export const FITTED: ReadonlyMap<string, number> = new Map([
  ['annotated', 15], // 5 of 474
  ['branch', 2], // 119609 of 197961
  ['branch against', 7], // 3305 of 23422
  ['branch against class', 10], // 3 of 46
  ['branch against collection', 11], // 4 of 107
  ['branch against object', 13], // 31 of 1212
  ['branch against several', 6], // 195 of 1311
  ['branch against some', 12], // 7 of 216
  ['branch against text', 10], // 8 of 89
  ['branch case', 4], // 1544 of 5873
  ['branch case 2', 2], // 222 of 422
  ['branch case 2 computed', 3], // 195 of 371
  ['branch case 4', 5], // 144 of 505
  ['branch case 4 unseen', 3], // 12 of 29
  ['branch case 8', 5], // 151 of 621
  ['branch case 8 given', 8], // 5 of 37
  ['branch case many', 5], // 1027 of 4311
  ['branch case many element', 2], // 56 of 75
  ['branch contested case', 3], // 403 of 828
  ['branch contested false', 1], // 5612 of 7940
  ['branch contested notNull', 1], // 2726 of 3871
  ['branch contested order', 1], // 1747 of 2355
  ['branch contested other', 1], // 1189 of 1508
  ['branch contested unequal', 1], // 1270 of 1550
  ['branch contested unset lazy', 1], // 883 of 1169
  ['branch default unseen', 4], // 8 of 20
  ['branch false', 1], // 7452 of 10454
  ['branch false element', 5], // 100 of 409
  ['branch false typeTest', 2], // 1572 of 2314
  ['branch known', 0], // 34396 of 39000
  ['branch known case', 1], // 293 of 337
  ['branch known equal', 1], // 704 of 929
  ['branch known true', 1], // 4277 of 5273
  ['branch known unequal', 1], // 533 of 612
  ['branch loop', 1], // 7354 of 8784
  ['branch notNull', 1], // 7421 of 11252
  ['branch notNull entry', 2], // 826 of 1658
  ['branch notNull setting', 3], // 178 of 427
  ['branch notNull unseen', 2], // 416 of 727
  ['branch null computed', 3], // 882 of 2161
  ['branch null element', 3], // 398 of 808
  ['branch null entry', 1], // 1685 of 2469
  ['branch null given', 5], // 67 of 192
  ['branch order entry', 5], // 19 of 52
  ['branch order setting', 4], // 18 of 42
  ['branch other', 1], // 4029 of 5430
  ['branch other entry', 2], // 244 of 358
  ['branch same element', 3], // 525 of 1000
  ['branch same given', 3], // 201 of 386
  ['branch throws', 15], // 45 of 6170
  ['branch true element', 1], // 635 of 773
  ['branch true entry', 5], // 33 of 113
  ['branch true logLevel', 15], // 1 of 110
  ['branch true match', 3], // 1231 of 2754
  ['branch true unseen', 3], // 212 of 484
  ['branch unequal', 1], // 5722 of 7804
  ['call', 1], // 50218 of 62255
  ['call guessed', 2], // 9577 of 16285
  ['call guessed 1', 0], // 5470 of 5823
  ['call guessed 1 wide given', 2], // 202 of 370
  ['call guessed 4', 3], // 723 of 1712
  ['call guessed 4 single', 7], // 12 of 74
  ['call guessed 4 single element', 5], // 9 of 27
  ['call guessed 4 wide setting', 5], // 37 of 134
  ['call guessed 8', 4], // 551 of 1557
  ['call guessed 8 wide', 3], // 511 of 1433
  ['call guessed 8 wide entry', 6], // 13 of 58
  ['call guessed 8 wide many', 5], // 41 of 141
  ['call guessed 8 wide setting', 5], // 42 of 162
  ['call guessed 8 wide unseen', 8], // 12 of 89
  ['call guessed many', 4], // 1495 of 4882
  ['call guessed many single computed', 7], // 13 of 55
  ['call guessed many single element', 2], // 71 of 112
  ['call guessed many single entry', 8], // 7 of 94
  ['call guessed many single many', 8], // 36 of 163
  ['call guessed many wide element', 3], // 683 of 1844
  ['call guessed many wide entry', 7], // 69 of 338
  ['call guessed many wide many', 7], // 199 of 1081
  ['call guessed many wide setting', 6], // 7 of 33
  ['call known', 0], // 40294 of 45614
  ['call known 2', 2], // 2507 of 4190
  ['call known 2 single', 3], // 284 of 825
  ['call known 4', 3], // 974 of 2005
  ['call known 4 single', 2], // 206 of 366
  ['call known 8', 3], // 497 of 1194
  ['call known 8 wide', 4], // 368 of 937
  ['call known many', 4], // 438 of 1224
  ['call known many single', 5], // 101 of 352
  ['call unseen', 0], // 347 of 356
  ['callback', 8], // 2444 of 22285
  ['callback framework', 0], // 143 of 153
  ['callback jdk', 10], // 591 of 13402
  ['callback jdk 1', 7], // 191 of 1152
  ['callback jdk 1 handed', 5], // 94 of 369
  ['callback jdk 2 handed', 8], // 41 of 378
  ['callback jdk 4 handed', 7], // 30 of 182
  ['callback jdk 8', 9], // 63 of 642
  ['callback jdk many', 15], // 61 of 7422
  ['callback jdk optional handed', 9], // 121 of 1695
  ['callback lambda', 2], // 922 of 1768
  ['callback object', 9], // 605 of 6649
  ['callback object handed', 15], // 1 of 55
  ['callback task', 2], // 183 of 313
  ['handler', 14], // 277 of 12962
  ['lambda', 5], // 554 of 2350
  ['mention', 7], // 351 of 1763
  ['mention literal', 8], // 218 of 1234
  ['mention literal passed', 9], // 56 of 862
  ['mention literal passed other', 6], // 42 of 284
  ['mention literal passed plain', 14], // 11 of 572
  ['mention literal stored', 6], // 162 of 372
  ['mention literal stored other', 15], // 1 of 66
  ['mention literal stored plain', 4], // 161 of 306
  ['mention lookedUp', 13], // 1 of 33
  ['mention lookedUp flowed', 11], // 1 of 23
  ['mention lookedUp flowed plain', 15], // 0 of 22
  ['mention name', 8], // 88 of 376
  ['mention name inHand', 12], // 4 of 78
  ['mention resource', 4], // 43 of 112
  ['mention resource other', 9], // 6 of 36
  ['provider', 2], // 268 of 457
  ['provider many', 3], // 206 of 381
  ['reflection', 2], // 44 of 104
]);
