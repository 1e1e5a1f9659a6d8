contract C {
    int24[] s1;
    function f1() external {
        s1 = [int16(-1)];
    }
    function rawSlot() public view returns (uint256 word) {
        assembly { word := sload(0x290decd9548b62a8d60345a988386fc84ba6bc95484008f6362f93160ef3e563) }
    }
}
// ----
// constructor() ->
// f1() ->
// rawSlot() -> 0xffffff
