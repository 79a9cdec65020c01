// Rational arithmetic on pairs made of closures: telescoping sums and the Stern-Brocot tree.
function pair(x, y) {
    return m => m === 0 ? x : y;
}
function head(z) {
    return z(0);
}
function tail(z) {
    return z(1);
}

function gcd(a, b) {
    return b === 0 ? a : gcd(b, a % b);
}
function make_rat(n, d) {
    const g = gcd(n, d);
    return pair(n / g, d / g);
}
const numer = head;
const denom = tail;

function add_rat(x, y) {
    return make_rat(numer(x) * denom(y) + numer(y) * denom(x), denom(x) * denom(y));
}

function telescope(k) {
    return k === 0 ? make_rat(0, 1) : add_rat(make_rat(1, k * (k + 1)), telescope(k - 1));
}

function between(low, high, limit) {
    const mediant = pair(numer(low) + numer(high), denom(low) + denom(high));
    return denom(mediant) > limit ? 0 : 1 + between(low, mediant, limit) + between(mediant, high, limit);
}

const order = 400;
const sum = telescope(20 * order);
stringify(numer(sum)) + "/" + stringify(denom(sum)) + " " + stringify(between(pair(0, 1), pair(1, 1), order));
