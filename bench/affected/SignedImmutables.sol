// pipeline: legacy
// twin: int24 immutable => int256 immutable
pragma solidity 0.8.7;
contract Range {
    int24 immutable lower = -600;
    function isAbove(int256 tick) external view returns (bool above) {
        int256 bound;
        { int24 own = int24(lower); assembly { bound := own } }
        return tick > bound;
    }
}
