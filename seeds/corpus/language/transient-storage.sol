contract C {
    uint128 transient depth;
    bool public transient locked;
    modifier guarded() { require(!locked); locked = true; _; delete locked; }
    function f() public guarded returns (uint256 seen) {
        depth += 2;
        assembly { seen := tload(depth.slot) tstore(5, depth.offset) }
        return uint128(seen);
    }
}
// ====
// EVMVersion: >=cancun
// ----
// f() -> 2
