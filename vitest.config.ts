import { defineConfig } from 'vitest/config';

const SLOW_MACHINE_MS = 120_000;
/** Enough to download Flink, and for a large `FUZZ_SCALE`. */
const LONG_RUN_MS = 1_800_000;
const shared = { chaiConfig: { truncateThreshold: 300 }, testTimeout: SLOW_MACHINE_MS, hookTimeout: SLOW_MACHINE_MS };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/browser/**', 'test/real-*/**', 'test/released/**'],
          isolate: false,
          ...shared,
        },
      },
      { test: { name: 'browser', include: ['test/browser/**/*.test.ts'], ...shared } },
      { test: { name: 'jvm', include: ['test/real-jvm/**/*.test.ts'], ...shared } },
      { test: { name: 'images', include: ['test/real-images/**/*.test.ts'], ...shared } },
      { test: { name: 'flink', include: ['test/real-flink/**/*.test.ts'], ...shared, testTimeout: LONG_RUN_MS } },
      { test: { name: 'released', include: ['test/released/**/*.test.ts'], ...shared } },
    ],
  },
});
