contract C {
    int24[] s1;
    function f1() external {
        s1 = [int16(-1)];
    }
}
