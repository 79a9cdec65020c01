// The ways to change an amount of money, after SICP section 1.2.2: tree recursion and conditionals.
const n = 530; // size

function first_denomination(kinds_of_coins) {
    return kinds_of_coins === 1 ? 1
         : kinds_of_coins === 2 ? 5
         : kinds_of_coins === 3 ? 10
         : kinds_of_coins === 4 ? 25
         : 50;
}

function cc(amount, kinds_of_coins) {
    return amount === 0
           ? 1
           : amount < 0 || kinds_of_coins === 0
           ? 0
           : cc(amount, kinds_of_coins - 1) +
             cc(amount - first_denomination(kinds_of_coins), kinds_of_coins);
}

function count_change(amount) {
    return cc(amount, 5);
}

count_change(n);
