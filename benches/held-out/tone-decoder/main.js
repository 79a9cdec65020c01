// Telephone numbers are dialled as pairs of tones over a noisy line with an echo. The receiver filters the signal,
// takes the Fourier transform of each frame, and reads the keys from the peaks.
const n = 6; // size

// A vector is a function from an index. This one computes its elements once, and finds them by halving.
function tabulate(count, element) {
    function build(low, high) {
        if (high - low === 1) {
            const value = element(low);
            return i => value;
        } else {
            const middle = math_floor((low + high) / 2);
            const left = build(low, middle);
            const right = build(middle, high);
            return i => i < middle ? left(i) : right(i);
        }
    }
    return build(0, count);
}

function sum(count, term) {
    function from(i, total) {
        return i === count ? total : from(i + 1, total + term(i));
    }
    return from(0, 0);
}

function index_of_greatest(count, vector) {
    function from(i, best) {
        return i === count ? best : from(i + 1, vector(i) > vector(best) ? i : best);
    }
    return from(1, 0);
}

function scramble(x) {
    return (x * x + 12345) % 1000003;
}

function noise(seed, i) {
    return scramble(scramble((seed * 7919 + i * 104729) % 1000003) + i);
}

// Complex numbers.
function complex(re, im) {
    return select => select(re, im);
}

function real(z) {
    return z((re, im) => re);
}

function imaginary(z) {
    return z((re, im) => im);
}

function add(z, w) {
    return complex(real(z) + real(w), imaginary(z) + imaginary(w));
}

function subtract(z, w) {
    return complex(real(z) - real(w), imaginary(z) - imaginary(w));
}

function multiply(z, w) {
    return complex(real(z) * real(w) - imaginary(z) * imaginary(w), real(z) * imaginary(w) + imaginary(z) * real(w));
}

function power(z) {
    return z((re, im) => re * re + im * im);
}

// As `tabulate`, which has only one type here.
function tabulate_complex(low, high, element) {
    if (high - low === 1) {
        const value = element(low);
        return i => value;
    } else {
        const middle = (low + high) / 2;
        const left = tabulate_complex(low, middle, element);
        const right = tabulate_complex(middle, high, element);
        return i => i < middle ? left(i) : right(i);
    }
}

// The transform of `count` samples that are `stride` apart.
const frame = 128;
const roots = tabulate_complex(0, frame / 2, k =>
    complex(math_cos(2 * math_PI * k / frame), -math_sin(2 * math_PI * k / frame)));

function fourier(signal, start, stride, count) {
    if (count === 1) {
        const only = complex(signal(start), 0);
        return k => only;
    } else {
        const half = count / 2;
        const even = fourier(signal, start, 2 * stride, half);
        const odd = fourier(signal, start + stride, 2 * stride, half);
        const turned = tabulate_complex(0, half, k => multiply(roots(k * stride), odd(k)));
        return tabulate_complex(0, count, k =>
            k < half ? add(even(k), turned(k)) : subtract(even(k - half), turned(k - half)));
    }
}

// The keypad: tones 0 to 3 stand for its rows, and 4 to 6 for its columns.
const rate = 4000;
const keypad = "123456789*0#";
const silence = -1;

function pitch(tone) {
    return tone === 0 ? 697 : tone === 1 ? 770 : tone === 2 ? 852 : tone === 3 ? 941
           : tone === 4 ? 1209 : tone === 5 ? 1336 : 1477;
}

// The sender. A key sounds for the first part of its slot.
const digits = 10;
const slot = 700;
const samples = digits * slot;

function wave(tone, t) {
    return math_sin(2 * math_PI * pitch(tone) * t / rate);
}

function dial(key_at) {
    return tabulate(samples, t => {
        const key = key_at(math_floor(t / slot));
        return t % slot < 420 ? wave(math_floor(key / 3), t) + 0.8 * wave(4 + key % 3, t) : 0;
    });
}

function line(seed, signal) {
    return tabulate(samples, t =>
        signal(t) + (t < 37 ? 0 : 0.3 * signal(t - 37)) + 0.7 * math_sin(2 * math_PI * 50 * t / rate) +
        (noise(seed, t) / 500000 - 1));
}

// The receiver. Taking away a moving average removes the hum.
function remove_hum(signal) {
    return tabulate(samples, t => t < 4 ? 0 : signal(t - 2) - sum(5, k => signal(t - k)) / 5);
}

const taper = tabulate(frame, t => 0.54 - 0.46 * math_cos(2 * math_PI * t / (frame - 1)));

function key_in(signal, start) {
    const spectrum = fourier(t => taper(t) * signal(start + t), 0, 1, frame);
    const strength = tabulate(7, tone => {
        const bin = math_floor(pitch(tone) * frame / rate);
        return power(spectrum(bin)) + power(spectrum(bin + 1));
    });
    const row = index_of_greatest(4, strength);
    const column = index_of_greatest(3, i => strength(4 + i));
    const floor = sum(frame / 2, k => power(spectrum(k))) / (frame / 2);
    return math_min(strength(row), strength(4 + column)) > 7 * floor ? 3 * row + column : silence;
}

// A key counts when two frames in a row agree on it, and then not again until two agree on silence.
function listen(signal, start, previous, held, text) {
    if (start + frame > samples) {
        return text;
    } else {
        const key = key_in(signal, start);
        const pressed = key === previous && key !== silence && held === silence;
        return listen(signal, start + frame / 2, key, key === previous ? key : held,
                      pressed ? text + char_at(keypad, key) : text);
    }
}

function call(number) {
    const key_at = i => noise(number, i) % 12;
    function written(i) {
        return i === digits ? "" : char_at(keypad, key_at(i)) + written(i + 1);
    }
    const heard = listen(remove_hum(line(number + 50, dial(key_at))), 0, silence, silence, "");
    display(written(0) + " heard as " + heard);
    return heard === written(0) ? 1 : 0;
}

sum(n, call);
