// chapter=3
// Number theory with arrays: totients, a factorial's digits, a spigot for e, and modular powers and inverses.
function totient_sum(limit) {
    const phi = [0, 1];
    const primes = [];
    let count = 0;
    let sum = 1;
    for (let i = 2; i <= limit; i = i + 1) { phi[i] = 0; }
    for (let i = 2; i <= limit; i = i + 1) {
        if (phi[i] === 0) {
            phi[i] = i - 1;
            primes[count] = i;
            count = count + 1;
        }
        for (let k = 0; k < count && i * primes[k] <= limit; k = k + 1) {
            const p = primes[k];
            if (i % p === 0) {
                phi[i * p] = phi[i] * p;
                break;
            }
            phi[i * p] = phi[i] * (p - 1);
        }
        sum = sum + phi[i];
    }
    return sum;
}

// The least significant digit comes first.
function factorial_digit_sum(n) {
    const digits = [1];
    for (let factor = 2; factor <= n; factor = factor + 1) {
        let carry = 0;
        for (let i = 0; i < array_length(digits); i = i + 1) {
            const product = digits[i] * factor + carry;
            digits[i] = product % 10;
            carry = math_floor(product / 10);
        }
        while (carry > 0) {
            digits[array_length(digits)] = carry % 10;
            carry = math_floor(carry / 10);
        }
    }
    let sum = 0;
    for (let i = 0; i < array_length(digits); i = i + 1) { sum = sum + digits[i]; }
    return sum;
}

function digits_of_e(n) {
    const rest = [];
    for (let i = 0; i < n + 5; i = i + 1) { rest[i] = 1; }
    let hash = 2;
    for (let produced = 0; produced < n; produced = produced + 1) {
        let q = 0;
        let i = n + 4;
        while (i >= 0) {
            const x = 10 * rest[i] + q;
            rest[i] = x % (i + 2);
            q = (x - rest[i]) / (i + 2);
            i = i - 1;
        }
        hash = (hash * 10 + q) % 999983;
    }
    return hash;
}

function power_mod(base, exponent, m) {
    let result = 1;
    while (exponent > 0) {
        if (exponent % 2 === 1) { result = result * base % m; }
        base = base * base % m;
        exponent = math_floor(exponent / 2);
    }
    return result;
}

function inverse_mod(a, m) {
    let r0 = m;
    let r1 = a;
    let t0 = 0;
    let t1 = 1;
    while (r1 !== 0) {
        const q = math_floor(r0 / r1);
        const r2 = r0 - q * r1;
        const t2 = t0 - q * t1;
        r0 = r1;
        r1 = r2;
        t0 = t1;
        t1 = t2;
    }
    return t0 < 0 ? t0 + m : t0;
}

let agreed = 0;
for (let a = 1; a <= 13000; a = a + 1) {
    if (power_mod(a, 40007, 40009) === inverse_mod(a, 40009)) { agreed = agreed + 1; }
}
agreed + totient_sum(44000) + factorial_digit_sum(550) + digits_of_e(430);
