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
}
