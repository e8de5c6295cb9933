/** Makes the property tests long, with a new seed. FUZZ_SEED repeats a run. */
process.env.FUZZ_SCALE ??= '100';
process.env.FUZZ_SEED ??= String(Date.now() % 2 ** 31);
console.log(`FUZZ_SEED=${process.env.FUZZ_SEED}`);
