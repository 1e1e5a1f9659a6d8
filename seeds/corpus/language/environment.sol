pragma solidity >=0.8.4;
contract C {
    function f() public payable returns (bool) {
        uint256 sum = block.number + block.timestamp + block.chainid + block.gaslimit + tx.gasprice + msg.value + msg.data.length;
        return sum > 0 && gasleft() > 0 && block.coinbase != tx.origin && msg.sig == this.f.selector && blockhash(block.number) == 0;
    }
}
// ----
// f() -> true
