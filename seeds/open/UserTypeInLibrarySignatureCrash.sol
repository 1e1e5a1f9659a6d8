pragma solidity >=0.8.8;
// Contracts, "Function Signatures and Selectors in Libraries": a public library function can take a storage pointer.
type Price is uint128;
library L {
    function count(Price[] storage prices) public view returns (uint256) { return prices.length; }
}
contract C {
    Price[] prices;
    function f() public view returns (uint256) { return L.count(prices); }
}
// ====
// knownBug: UserTypeInLibrarySignatureCrash
// ----
// library: L
// f() -> 0
