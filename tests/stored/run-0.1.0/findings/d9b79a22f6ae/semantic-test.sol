struct S1 { bytes m1; }
struct S2 { S1 m2; }
contract P1 {
    uint256 public s1;
}
contract C {
    S2 s2;
    P1 s3 = new P1();
    constructor() {
        s2.m2.m1 = bytes(hex"e868936b587500434bdc180a53b26a004c48051c4d4b60ae70ebb7ad067df607bd");
    }
    function rawSlot() public view returns (uint256 word) {
        assembly ("memory-safe") { word := sload(0x290decd9548b62a8d60345a988386fc84ba6bc95484008f6362f93160ef3e564) }
    }
}
// ----
// constructor() ->
// rawSlot() -> 0xbd00000000000000000000000000000000000000000000000000000000000000
