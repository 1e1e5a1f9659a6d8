// A withdrawal that pays before it clears the credit can be re-entered, and pays three times here.
// Behind a guard the second entry fails, and it pays once.
pragma solidity >=0.6.2;

contract Vault {
    mapping(address => uint256) credit;
    bool entered;

    modifier guard() {
        require(!entered);
        entered = true;
        _;
        entered = false;
    }

    function deposit(address owner) public payable { credit[owner] += msg.value; }
    function withdraw() public {
        (bool ok, ) = msg.sender.call{value: credit[msg.sender]}("");
        require(ok);
        credit[msg.sender] = 0;
    }
    function withdrawGuarded() public guard { withdraw(); }
}

contract Customer {
    Vault vault = new Vault();
    bytes request;
    uint256 payments;

    // Of the ether sent, 10 wei are this contract's deposit and the rest is someone else's.
    function run(bool guarded) public payable returns (uint256 paid, uint256 leftInVault) {
        vault.deposit{value: 10}(address(this));
        vault.deposit{value: msg.value - 10}(msg.sender);
        request = abi.encodeWithSelector(guarded ? vault.withdrawGuarded.selector : vault.withdraw.selector);
        payments = 0;
        require(ask());
        return (payments, address(vault).balance);
    }
    function ask() internal returns (bool ok) { (ok, ) = address(vault).call(request); }

    receive() external payable {
        payments += 1;
        if (payments < 3) ask();
    }
}
// ----
// run(bool), 50 wei: true -> 1, 40
// balance -> 10
// run(bool), 10 wei: false -> 3, 20
// balance -> 40
