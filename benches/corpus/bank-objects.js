// chapter=3
// Accounts, guards and a bank as objects that answer messages.
function make_account(balance) {
    let history = null;
    function record(kind, amount) {
        history = pair(pair(kind, amount), history);
        return balance;
    }
    function deposit(amount) {
        balance = balance + amount;
        return record("in", amount);
    }
    function withdraw(amount) {
        if (amount > balance) {
            return "not enough";
        }
        balance = balance - amount;
        return record("out", amount);
    }
    function statement() {
        const spent = filter(entry => head(entry) === "out", history);
        history = null;
        return accumulate((entry, sum) => tail(entry) + sum, 0, spent);
    }
    return message => message === "deposit" ? deposit
                      : message === "withdraw" ? withdraw
                      : message === "balance" ? balance
                      : message === "statement" ? statement()
                      : error(message, "an account cannot");
}

function with_interest(account, percent) {
    return message => message === "month"
                      ? account("deposit")(math_floor(account("balance") * percent / 100))
                      : account(message);
}

function with_fee(account, fee) {
    return message => message === "withdraw"
                      ? amount => account("withdraw")(amount + fee)
                      : message === "month" ? account("withdraw")(fee) : account(message);
}

function with_password(account, password) {
    let mistakes = 0;
    return (given, message) => {
        if (given === password) {
            mistakes = 0;
            return account(message);
        }
        mistakes = mistakes + 1;
        return amount => mistakes > 2 ? "locked" : "wrong password";
    };
}

function counted(f) {
    let calls = 0;
    return (...values) => {
        if (values[0] === "calls") {
            return calls;
        }
        calls = calls + 1;
        return f(...values);
    };
}

function make_random(seed) {
    return limit => {
        seed = seed * 16807 % 2147483647;
        return seed % limit;
    };
}

const random = make_random(99);
const password_of = number => "key" + stringify(number);
const customers = build_list(number => {
    const plain = make_account(1000);
    const account = number % 3 === 0 ? with_fee(plain, 2) : with_interest(plain, number % 2);
    return pair(password_of(number), with_password(account, password_of(number)));
}, 30);

const transfer = counted((from, password, to, amount) => {
    const outcome = tail(from)(password, "withdraw")(amount);
    return is_string(outcome) ? outcome : tail(to)(head(to), "deposit")(amount);
});

let refused = 0;
let spent = 0;
for (let month = 0; month < 200; month = month + 1) {
    for (let i = 0; i < 1200; i = i + 1) {
        const from = list_ref(customers, random(30));
        const password = random(20) === 0 ? "guess" : head(from);
        if (is_string(transfer(from, password, list_ref(customers, random(30)), 1 + random(300)))) {
            refused = refused + 1;
        }
    }
    for_each(customer => {
        tail(customer)(head(customer), "month");
        spent = spent + tail(customer)(head(customer), "statement");
    }, customers);
}
display(list(transfer("calls"), refused));
spent;
