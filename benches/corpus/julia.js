// The area of a filled Julia set, with complex numbers as closures.
function complex(re, im) {
    return pick => pick(re, im);
}
function real(z) {
    return z((re, im) => re);
}
function imag(z) {
    return z((re, im) => im);
}
function add(z, w) {
    return complex(real(z) + real(w), imag(z) + imag(w));
}
function mul(z, w) {
    return complex(real(z) * real(w) - imag(z) * imag(w), real(z) * imag(w) + imag(z) * real(w));
}
function norm(z) {
    return z((re, im) => re * re + im * im);
}

const c = complex(-0.123, 0.745);
const pixels = 60;
const step = 3 / pixels;

function stays(z, fuel) {
    return fuel === 0 || (norm(z) <= 4 && stays(add(mul(z, z), c), fuel - 1));
}

function scan(x, y, inside) {
    if (y > 1.5) {
        return inside;
    } else if (x > 1.5) {
        return scan(-1.5, y + step, inside);
    } else {
        return scan(x + step, y, stays(complex(x, y), 40) ? inside + 1 : inside);
    }
}

scan(-1.5, -1.5, 0) * step * step;
