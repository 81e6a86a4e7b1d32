import { defineConfig } from 'vitest/config';

const SLOW_MACHINE_MS = 120_000;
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
      { test: { name: 'released', include: ['test/released/**/*.test.ts'], ...shared } },
    ],
  },
});
