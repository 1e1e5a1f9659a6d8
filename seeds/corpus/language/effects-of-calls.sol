pragma solidity >=0.8.0;
contract Peer {
    uint256 public stored;
    constructor() payable {}
    function left() external payable returns (uint256) { return gasleft(); }
    function end(address heir) external { selfdestruct(payable(heir)); }
    function endInAssembly(address heir) external { assembly { selfdestruct(heir) } }
    receive() external payable { stored = 1; }
}
contract C {
    Peer peer = new Peer();
    constructor() payable {}
    function near(uint256 left, uint256 given) internal pure returns (bool) { return left < given && left + 2000 > given; }
    function limited() public returns (bool, bool, bool) {
        function() external payable returns (uint256) pointer = peer.left;
        return (near(peer.left{gas: 50000}(), 50000), near(pointer{gas: 60000}(), 60000), peer.left() > 100000);
    }
    function limitedLow() public returns (bool, bool, bool) {
        bytes memory input = abi.encodeWithSignature("left()");
        (, bytes memory a) = address(peer).call{gas: 30000}(input);
        (, bytes memory b) = address(peer).staticcall{gas: 40000}(input);
        (, bytes memory c) = address(peer).delegatecall{gas: 50000}(input);
        return (near(abi.decode(a, (uint256)), 30000), near(abi.decode(b, (uint256)), 40000), near(abi.decode(c, (uint256)), 50000));
    }
    function paid() public returns (bool isNear, uint256 balance) {
        isNear = near(peer.left{value: 3, gas: 50000}(), 52300);
        balance = address(peer).balance;
    }
    // The stipend does not pay for a store.
    function stipend() public returns (bool sent, uint256 stored) {
        sent = payable(address(peer)).send(1);
        stored = peer.stored();
    }
    function transferred() public { payable(address(peer)).transfer(1); }
    function ended() public returns (uint256, uint256, uint256) {
        (Peer one, Peer other) = (new Peer{value: 5}(), new Peer{value: 7}());
        one.end(address(0x1234));
        other.endInAssembly(address(0x1235));
        return (address(one).balance, address(0x1234).balance, address(0x1235).balance);
    }
    function salted() public returns (bool) {
        bytes32 hash = keccak256(abi.encodePacked(hex"ff", this, uint256(9), keccak256(type(Peer).creationCode)));
        return address(new Peer{salt: bytes32(uint256(9))}()) == address(uint160(uint256(hash)));
    }
}
// ----
// constructor(), 100 wei ->
// limited() -> true, true, true
// limitedLow() -> true, true, true
// paid() -> true, 3
// stipend() -> false, 0
// transferred() -> FAILURE
// ended() -> 0, 5, 7
// salted() -> true
