// pipeline: ir
// twin: delete locked; => locked = false;
pragma solidity 0.8.31;
contract Escrow {
    mapping(address => bool) public approved;
    bool transient locked;
    modifier guarded() { require(!locked); locked = true; _; delete locked; }
    function approve() external { approved[msg.sender] = true; }
    function revoke() external { delete approved[msg.sender]; }
    function settle() external guarded returns (bool) { return approved[msg.sender]; }
}
