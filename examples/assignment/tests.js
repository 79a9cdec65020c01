// chapter=2
// The assignment: `power(base, exponent)`, and `powers(base, count)`, the list of the first few.

power(2, 10);
// expected: 1024

power(5, 0);
// expected: 1

power(1.1, 2);
// expected: 1.21 within 1e-9

powers(3, 4);
// expected: [1, [3, [9, [27, null]]]]

for_each(display, powers(2, 3));
// expected output: "1\n2\n4\n"

power(2, -1);
// expected error: runtime
