// pipeline: legacy
// twin: offsets = given; => offsets[0] = given[0]; offsets[1] = given[1];
pragma solidity 0.5.9;
contract Calibration {
    int64[2] public offsets;
    function calibrate(int8[2] memory given) public { offsets = given; }
}
