pragma solidity >=0.8.4;
error TooLarge(uint256 given, string why);
contract C {
    error Empty();
    function f(uint256 a) public pure returns (bool) {
        if (a > 9) revert TooLarge({why: "limit", given: a});
        if (a == 8) revert("eight");
        require(a != 7, "seven");
        require(a != 6);
        assert(a != 5);
        return Empty.selector != TooLarge.selector;
    }
}
// ----
// f(uint256): 1 -> true
// f(uint256): 5 -> FAILURE, hex"4e487b71", 1
