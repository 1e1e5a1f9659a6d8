// pipeline: legacy
// twin: is uint64 => is uint256
pragma solidity 0.8.8;
type Stamp is uint64;
contract Lease {
    Stamp public start;
    Stamp public end;
    function renew(Stamp from, Stamp to) external { (start, end) = (from, to); }
}
