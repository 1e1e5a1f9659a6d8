contract C {
    function f(uint256 n) public pure returns (uint256 sum) {
        for (uint256 i = 0; i < n; ++i) {
            if (i == 1) continue;
            else if (i > 3) break;
            sum += i;
        }
        while (sum < 10) sum *= 2;
        do { sum--; } while (sum % 4 != 0);
        for (;;) return sum;
    }
}
// ----
// f(uint256): 9 -> 8
