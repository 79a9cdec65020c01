// Prices options on a binomial tree and by the Black-Scholes formula, and sums the differences.
const rate = 0.05;
const volatility = 0.2;

function tree_price(payoff, spot, steps) {
    const dt = 1 / steps;
    const up = math_exp(volatility * math_sqrt(dt));
    const growth = math_exp(rate * dt);
    const p = (growth - 1 / up) / (up - 1 / up);
    function value(price, left) {
        return left === 0
               ? payoff(price)
               : (p * value(price * up, left - 1) + (1 - p) * value(price / up, left - 1)) / growth;
    }
    return value(spot, steps);
}

function normal_cdf(x) {
    if (x < 0) {
        return 1 - normal_cdf(-x);
    } else {
        const t = 1 / (1 + 0.33267 * x);
        return 1 - math_exp(-x * x / 2) / math_sqrt(2 * math_PI) * t * (0.4361836 + t * (-0.1201676 + t * 0.937298));
    }
}

function black_scholes(spot, strike) {
    const d1 = (math_log(spot / strike) + rate + volatility * volatility / 2) / volatility;
    return spot * normal_cdf(d1) - strike * math_exp(-rate) * normal_cdf(d1 - volatility);
}

function gaps(k, total) {
    const strike = 80 + k % 40;
    const call = price => price > strike ? price - strike : 0;
    return k === 0 ? total : gaps(k - 1, total + math_abs(tree_price(call, 100, 10) - black_scholes(100, strike)));
}

math_round(100 * gaps(200, 0));
