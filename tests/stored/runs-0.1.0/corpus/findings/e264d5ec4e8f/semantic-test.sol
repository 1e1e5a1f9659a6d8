contract C {
    struct S1 { S1[] m1; uint256 m2; }
    S1 s1;
    constructor() public {
        s1.m1.length = 2;
        s1.m1[1].m2 = 1;
        s1 = s1.m1[1];
    }
    function rawSlot() public view returns (uint256 word) {
        assembly { word := sload(1) }
    }
}
// ----
// constructor() ->
// rawSlot() -> 0x01
