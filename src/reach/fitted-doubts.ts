/** Written by `npm run reach -- fit`. Beside each kind of step: how many were taken in real runs of the open seeds. */
export const FITTED: ReadonlyMap<string, number> = new Map([
  ['annotated', 15], // 9 of 560
  ['anonymous', 4], // 895 of 2720
  ['anonymous pair', 6], // 160 of 794
  ['anonymous pair constant', 7], // 56 of 439
  ['anonymous pair constant 1', 5], // 25 of 155
  ['anonymous pair constant 2', 5], // 24 of 83
  ['anonymous pair constant 8', 12], // 2 of 30
  ['anonymous pair constant many', 14], // 5 of 156
  ['anonymous pair fresh', 5], // 104 of 355
  ['anonymous single', 3], // 735 of 1926
  ['anonymous single constant', 6], // 178 of 988
  ['anonymous single constant 1', 5], // 143 of 414
  ['anonymous single constant 4', 11], // 4 of 63
  ['anonymous single constant 8', 15], // 1 of 46
  ['anonymous single constant many', 11], // 12 of 361
  ['anonymous single fresh', 2], // 557 of 938
  ['anonymous single fresh 2', 5], // 18 of 66
  ['anonymous single fresh many', 12], // 1 of 45
  ['branch', 2], // 156589 of 257259
  ['branch against', 7], // 3732 of 27617
  ['branch against collection', 14], // 4 of 118
  ['branch against null', 9], // 315 of 3457
  ['branch against object', 12], // 54 of 1557
  ['branch against several', 6], // 321 of 1866
  ['branch against some', 15], // 3 of 292
  ['branch against text', 10], // 8 of 99
  ['branch case', 5], // 1921 of 8205
  ['branch case 2', 3], // 218 of 440
  ['branch case 4 element', 7], // 6 of 22
  ['branch case 8 entry', 9], // 3 of 33
  ['branch case 8 given', 8], // 8 of 55
  ['branch case many entry', 9], // 9 of 83
  ['branch case many unseen', 7], // 7 of 48
  ['branch contested case', 3], // 619 of 1265
  ['branch contested false', 1], // 7359 of 10577
  ['branch contested notNull', 1], // 3669 of 5415
  ['branch contested order', 1], // 2179 of 2977
  ['branch contested other', 1], // 1658 of 2128
  ['branch contested unequal', 1], // 1608 of 2070
  ['branch contested unset lazy', 1], // 1000 of 1344
  ['branch default unseen', 5], // 9 of 24
  ['branch false', 1], // 10532 of 14680
  ['branch false element', 5], // 126 of 484
  ['branch false unseen', 2], // 449 of 655
  ['branch known', 0], // 44977 of 50967
  ['branch known case', 1], // 394 of 465
  ['branch known equal', 1], // 1249 of 1539
  ['branch known null', 1], // 8740 of 9930
  ['branch known set', 2], // 40 of 70
  ['branch known true', 1], // 5627 of 6965
  ['branch known unequal', 1], // 728 of 842
  ['branch loop', 1], // 9820 of 11681
  ['branch notNull', 1], // 9749 of 14796
  ['branch notNull entry', 3], // 989 of 2056
  ['branch notNull setting', 3], // 502 of 1058
  ['branch notNull unseen', 2], // 551 of 916
  ['branch null computed', 3], // 1086 of 2759
  ['branch null element', 3], // 507 of 1079
  ['branch null entry', 1], // 2215 of 3141
  ['branch null given', 5], // 75 of 217
  ['branch null setting', 1], // 1224 of 1824
  ['branch other', 1], // 5775 of 7726
  ['branch other setting', 2], // 247 of 368
  ['branch same element', 3], // 272 of 523
  ['branch same entry', 4], // 42 of 127
  ['branch same match', 4], // 9 of 22
  ['branch throws', 15], // 60 of 7896
  ['branch true element', 1], // 757 of 913
  ['branch true entry', 5], // 34 of 123
  ['branch true logLevel', 15], // 1 of 119
  ['branch true match', 3], // 1601 of 3600
  ['branch true setting', 3], // 225 of 487
  ['branch true unseen', 3], // 289 of 616
  ['branch unequal', 1], // 7148 of 9985
  ['branch unequal element', 3], // 20 of 39
  ['branch unequal entry', 3], // 20 of 38
  ['call', 1], // 65913 of 82407
  ['call guessed', 2], // 12355 of 21306
  ['call guessed 1', 0], // 7196 of 7643
  ['call guessed 1 wide given', 1], // 296 of 439
  ['call guessed 2 single', 4], // 20 of 52
  ['call guessed 2 wide given', 3], // 249 of 413
  ['call guessed 4', 3], // 1117 of 2333
  ['call guessed 4 named', 1], // 38 of 42
  ['call guessed 4 single', 6], // 13 of 52
  ['call guessed 4 wide element', 2], // 363 of 719
  ['call guessed 8', 3], // 831 of 2167
  ['call guessed 8 listed', 4], // 110 of 355
  ['call guessed 8 listed computed', 9], // 4 of 29
  ['call guessed 8 listed unseen', 7], // 11 of 84
  ['call guessed 8 named', 1], // 85 of 114
  ['call guessed 8 wide computed', 4], // 145 of 408
  ['call guessed 8 wide entry', 8], // 3 of 33
  ['call guessed 8 wide setting', 7], // 4 of 26
  ['call guessed 8 wide unseen', 5], // 18 of 55
  ['call guessed many', 5], // 1719 of 6513
  ['call guessed many listed', 6], // 283 of 1179
  ['call guessed many listed computed', 9], // 14 of 140
  ['call guessed many listed element', 7], // 130 of 633
  ['call guessed many listed given', 3], // 124 of 275
  ['call guessed many listed unseen', 14], // 2 of 38
  ['call guessed many named', 3], // 24 of 64
  ['call guessed many single', 4], // 221 of 557
  ['call guessed many wide', 4], // 1191 of 4713
  ['call guessed many wide computed', 5], // 102 of 331
  ['call guessed many wide entry', 7], // 68 of 363
  ['call guessed many wide given', 5], // 79 of 347
  ['call guessed many wide many', 6], // 370 of 1878
  ['call guessed many wide unseen', 9], // 16 of 253
  ['call known', 0], // 53222 of 60748
  ['call known 1 single', 1], // 3519 of 4373
  ['call known 2', 2], // 2981 of 5111
  ['call known 2 single', 5], // 149 of 750
  ['call known 4', 3], // 1335 of 2715
  ['call known 8', 3], // 575 of 1462
  ['call known 8 listed', 8], // 11 of 89
  ['call known 8 wide', 4], // 301 of 830
  ['call known many', 3], // 817 of 1936
  ['call known many listed', 8], // 6 of 58
  ['call known many passed', 2], // 446 of 677
  ['call known many single', 4], // 123 of 385
  ['call known many wide', 4], // 241 of 809
  ['call unseen', 0], // 336 of 353
  ['callback', 8], // 2982 of 28594
  ['callback framework', 0], // 163 of 173
  ['callback jdk', 11], // 744 of 16773
  ['callback jdk 1', 7], // 224 of 1538
  ['callback jdk 1 handed', 6], // 113 of 498
  ['callback jdk 2', 9], // 52 of 712
  ['callback jdk 2 handed', 8], // 45 of 371
  ['callback jdk 4', 10], // 41 of 581
  ['callback jdk 4 handed', 8], // 24 of 200
  ['callback jdk 8', 9], // 82 of 897
  ['callback jdk 8 handed', 10], // 25 of 341
  ['callback jdk many', 15], // 87 of 9120
  ['callback jdk optional', 10], // 258 of 3925
  ['callback jdk optional handed', 9], // 165 of 2187
  ['callback lambda', 2], // 969 of 1828
  ['callback object', 9], // 863 of 9405
  ['callback object handed', 15], // 1 of 54
  ['callback task', 2], // 243 of 415
  ['handler', 14], // 369 of 18105
  ['lambda', 4], // 962 of 3211
  ['lambda constant', 8], // 130 of 923
  ['lambda constant 1', 5], // 69 of 203
  ['lambda constant many', 10], // 23 of 417
  ['lambda fresh 1', 3], // 528 of 1120
  ['lambda fresh 2', 3], // 168 of 380
  ['lambda fresh many', 15], // 2 of 322
  ['mention', 7], // 293 of 1868
  ['mention literal', 8], // 148 of 1218
  ['mention literal passed other', 5], // 91 of 388
  ['mention literal passed plain', 15], // 20 of 597
  ['mention literal stored other', 11], // 7 of 83
  ['mention lookedUp flowed', 5], // 13 of 32
  ['mention lookedUp plain', 10], // 2 of 30
  ['mention name', 11], // 33 of 330
  ['mention name inHand other', 13], // 2 of 36
  ['mention name other', 15], // 0 of 41
  ['mention resource', 5], // 67 of 215
  ['mention resource other', 11], // 7 of 62
  ['mention service', 3], // 30 of 35
  ['provider', 2], // 265 of 471
  ['provider many', 3], // 199 of 376
  ['reflection', 2], // 71 of 169
]);
