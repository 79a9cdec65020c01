// Prints the moves that solve the Towers of Hanoi, and counts them.

function move(disks, from, to, spare) {
    if (disks === 0) {
        return 0;
    } else {
        const before = move(disks - 1, from, spare, to);
        raw_display("disk " + stringify(disks) + ": " + from + " -> " + to);
        return before + 1 + move(disks - 1, spare, to, from);
    }
}

move(3, "left", "right", "middle");
