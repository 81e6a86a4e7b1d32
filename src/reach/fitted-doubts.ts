/** Written by `npm run reach -- fit`. Beside each kind of step: how many were taken in real runs of the open seeds. */
export const FITTED: ReadonlyMap<string, number> = new Map([
  ['annotated', 15], // 4 of 581
  ['anonymous', 6], // 300 of 1930
  ['anonymous 2', 8], // 71 of 784
  ['branch', 2], // 154392 of 255134
  ['branch against', 7], // 4323 of 30091
  ['branch against class', 9], // 6 of 59
  ['branch against collection', 12], // 5 of 122
  ['branch against null', 8], // 798 of 6180
  ['branch against object', 12], // 47 of 1580
  ['branch against several', 6], // 350 of 1930
  ['branch against some', 15], // 6 of 289
  ['branch against text', 11], // 7 of 92
  ['branch case', 5], // 1932 of 7798
  ['branch case 1', 7], // 10 of 76
  ['branch case 2', 2], // 276 of 532
  ['branch case 2 computed', 3], // 244 of 457
  ['branch case 4 element', 7], // 6 of 21
  ['branch case 8 entry', 14], // 1 of 23
  ['branch case 8 given', 7], // 3 of 20
  ['branch case many entry', 9], // 9 of 77
  ['branch case many given', 3], // 50 of 102
  ['branch contested case 8', 3], // 161 of 352
  ['branch contested case many', 3], // 248 of 553
  ['branch contested false', 1], // 7225 of 10341
  ['branch contested notNull', 1], // 3511 of 5220
  ['branch contested order', 1], // 2182 of 2966
  ['branch contested other', 1], // 1616 of 2077
  ['branch contested unequal', 1], // 1591 of 2046
  ['branch contested unset lazy', 1], // 976 of 1310
  ['branch default unseen', 6], // 6 of 22
  ['branch equal setting', 4], // 14 of 29
  ['branch false', 1], // 9598 of 13444
  ['branch false element', 5], // 122 of 477
  ['branch false many', 3], // 11 of 20
  ['branch false unseen', 2], // 456 of 660
  ['branch known', 0], // 45253 of 51200
  ['branch known case', 1], // 388 of 455
  ['branch known equal', 1], // 1217 of 1514
  ['branch known set', 1], // 284 of 367
  ['branch known true', 1], // 5560 of 6877
  ['branch known unequal', 1], // 730 of 836
  ['branch loop', 1], // 9728 of 11608
  ['branch notNull', 1], // 9510 of 14211
  ['branch notNull entry', 3], // 1096 of 2223
  ['branch notNull setting', 3], // 232 of 544
  ['branch notNull unseen', 2], // 553 of 898
  ['branch null computed', 3], // 1078 of 2749
  ['branch null element', 3], // 466 of 1004
  ['branch null entry', 1], // 2200 of 3191
  ['branch null given', 5], // 70 of 220
  ['branch null setting', 1], // 485 of 629
  ['branch other', 1], // 5135 of 6846
  ['branch other setting', 2], // 233 of 339
  ['branch same element', 3], // 275 of 526
  ['branch throws', 15], // 59 of 7963
  ['branch true element', 1], // 744 of 902
  ['branch true entry', 6], // 5 of 25
  ['branch true logLevel', 15], // 0 of 131
  ['branch true match', 3], // 1562 of 3525
  ['branch true setting', 3], // 248 of 523
  ['branch true unseen', 3], // 293 of 629
  ['branch unequal', 1], // 7106 of 9946
  ['branch unequal element', 3], // 17 of 31
  ['branch unequal setting', 3], // 12 of 25
  ['call', 1], // 67010 of 84124
  ['call guessed', 2], // 12867 of 22534
  ['call guessed 1', 0], // 7344 of 7807
  ['call guessed 1 wide given', 2], // 208 of 398
  ['call guessed 2 single', 4], // 46 of 110
  ['call guessed 2 single computed', 6], // 9 of 24
  ['call guessed 2 single element', 2], // 22 of 38
  ['call guessed 2 wide given', 3], // 282 of 446
  ['call guessed 4', 3], // 1143 of 2458
  ['call guessed 4 single', 7], // 13 of 61
  ['call guessed 4 wide element', 2], // 431 of 807
  ['call guessed 8', 3], // 837 of 2225
  ['call guessed 8 single computed', 5], // 9 of 23
  ['call guessed 8 wide computed', 4], // 185 of 514
  ['call guessed 8 wide entry', 6], // 26 of 129
  ['call guessed 8 wide given', 4], // 124 of 321
  ['call guessed 8 wide many', 6], // 10 of 38
  ['call guessed 8 wide unseen', 5], // 32 of 131
  ['call guessed many', 4], // 1909 of 7197
  ['call guessed many single entry', 6], // 7 of 55
  ['call guessed many single given', 8], // 15 of 70
  ['call guessed many single many', 15], // 0 of 22
  ['call guessed many wide computed', 6], // 132 of 738
  ['call guessed many wide element', 3], // 913 of 2706
  ['call guessed many wide entry', 9], // 52 of 360
  ['call guessed many wide many', 6], // 283 of 1440
  ['call guessed many wide setting', 7], // 11 of 79
  ['call guessed many wide unseen', 10], // 36 of 453
  ['call known', 0], // 53753 of 61186
  ['call known 1 single', 1], // 4062 of 5051
  ['call known 2', 2], // 3108 of 5243
  ['call known 2 single', 4], // 255 of 860
  ['call known 4', 3], // 1330 of 2699
  ['call known 4 single', 2], // 223 of 415
  ['call known 8', 3], // 544 of 1344
  ['call known many', 4], // 550 of 1525
  ['call known many single', 5], // 67 of 316
  ['call known many wide', 3], // 483 of 1209
  ['call unseen', 0], // 390 of 404
  ['callback', 8], // 3094 of 29041
  ['callback framework', 0], // 162 of 172
  ['callback jdk', 10], // 813 of 17289
  ['callback jdk 1', 7], // 256 of 1626
  ['callback jdk 1 handed', 5], // 134 of 593
  ['callback jdk 2', 9], // 72 of 832
  ['callback jdk 2 handed', 8], // 55 of 473
  ['callback jdk 4 handed', 8], // 25 of 191
  ['callback jdk 8', 9], // 93 of 906
  ['callback jdk many', 15], // 78 of 9179
  ['callback jdk optional handed', 9], // 180 of 2256
  ['callback lambda', 2], // 968 of 1850
  ['callback object', 9], // 873 of 9263
  ['callback object handed', 15], // 1 of 63
  ['callback task', 2], // 278 of 467
  ['handler', 14], // 360 of 17956
  ['lambda', 6], // 764 of 3132
  ['mention', 7], // 414 of 2035
  ['mention literal', 8], // 257 of 1343
  ['mention literal passed', 9], // 74 of 937
  ['mention literal passed other', 6], // 48 of 344
  ['mention literal passed plain', 14], // 22 of 586
  ['mention literal stored', 6], // 183 of 406
  ['mention literal stored other', 15], // 1 of 69
  ['mention literal stored plain', 5], // 182 of 337
  ['mention lookedUp flowed', 4], // 15 of 33
  ['mention lookedUp plain', 15], // 0 of 26
  ['mention name', 10], // 90 of 440
  ['mention name inHand other', 13], // 2 of 37
  ['mention resource', 5], // 50 of 178
  ['mention resource other', 10], // 6 of 54
  ['provider', 2], // 238 of 439
  ['provider many', 3], // 179 of 354
  ['reflection', 2], // 74 of 175
]);
