// Monte Carlo estimates of pi and of the mean distance covered by a random walk.
const MODULUS = 2147483647;
const TRIALS = 100000;

function rand_update(x) {
    return 16807 * x % MODULUS;
}

function darts(remaining, passed, seed) {
    if (remaining === 0) {
        return passed / TRIALS;
    } else {
        const s1 = rand_update(seed);
        const s2 = rand_update(s1);
        const x = s1 / MODULUS;
        const y = s2 / MODULUS;
        return x * x + y * y < 1 ? darts(remaining - 1, passed + 1, s2) : darts(remaining - 1, passed, s2);
    }
}

function walk(x, y, steps, seed) {
    const u = seed / MODULUS;
    return steps <= 0 ? math_sqrt(x * x + y * y)
         : u < 0.25 ? walk(x + 1, y, steps - 1, rand_update(seed))
         : u < 0.5 ? walk(x - 1, y, steps - 1, rand_update(seed))
         : u < 0.75 ? walk(x, y + 1, steps - 1, rand_update(seed))
         : walk(x, y - 1, steps - 1, rand_update(seed));
}

function walks(k) {
    return k < 1 ? 0 : walk(0, 0, 100, k * 104729) + walks(k - 1);
}

4 * darts(TRIALS, 0, 12345) + walks(1000) / 1000;
