// In a library, linked or embedded, `address(this)`, `msg.sender` and `msg.value` are the caller's.
pragma solidity >=0.4.21;

library L {
    function linked() public returns (address, address, uint256) { return embedded(); }
    function embedded() internal returns (address, address, uint256) { return (address(this), msg.sender, msg.value); }
}

contract C {
    function linked() public payable returns (bool same, address sender, uint256 value) {
        address self;
        (self, sender, value) = L.linked();
        same = self == address(this);
    }
    function embedded() public payable returns (bool same, address sender, uint256 value) {
        address self;
        (self, sender, value) = L.embedded();
        same = self == address(this);
    }
}
// ----
// library: L
// linked(), 3 wei -> true, 0x1212121212121212121212121212120000000012, 3
// account: 1 -> 0x1212121212121212121212121212120000001012
// linked() -> true, 0x1212121212121212121212121212120000001012, 0
// embedded(), 4 wei -> true, 0x1212121212121212121212121212120000001012, 4
// balance -> 7
